import { type ArgumentMetadata, PipeTransform, type Type } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { getMetadataStorage, validateSync } from 'class-validator';
import { InvalidInput, quote } from '@libs/support/errors';
import { invalid } from '@libs/support/json/values';

/** Turns a query into its DTO. Any key that the DTO does not declare is refused, as upstream refuses it. */
export class ParametersPipe implements PipeTransform {
  private readonly keysByType = new Map<Type, string[]>();

  constructor(private readonly mostValues: number) {}

  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    if (type !== 'query' || !metatype || metatype === Object) return value;
    const query = { ...(value as Record<string, unknown>) };
    const keys = this.keysOf(metatype);
    const unknown = Object.keys(query).find((key) => !keys.includes(key));
    if (unknown !== undefined) {
      throw new InvalidInput(
        `Unknown query parameter ${quote(unknown)}. This route takes ${keys.join(', ') || 'none'}`,
      );
    }
    if (Object.values(query).flat().length > this.mostValues)
      throw new InvalidInput(`The query has more values than the limit of ${this.mostValues} (valuesPerQuery)`);
    const parameters = plainToInstance(metatype as Type<object>, query);
    const [error] = validateSync(parameters, { forbidUnknownValues: false, stopAtFirstError: true });
    if (error) throw invalid(error.property, Object.values(error.constraints ?? {})[0]!, query[error.property]);
    return parameters;
  }

  private keysOf(type: Type): string[] {
    if (!this.keysByType.has(type)) {
      const checks = getMetadataStorage().getTargetValidationMetadatas(type, '', true, false);
      this.keysByType.set(type, [...new Set(checks.map(({ propertyName }) => propertyName))]);
    }
    return this.keysByType.get(type)!;
  }
}
