import { z } from 'zod';
import type { JsonSchema } from '@libs/api/openapi';

/** Turns zod's schemas into OpenAPI's, and gathers those that have an `id` as its components. */
export class JsonSchemas {
  readonly components: Record<string, JsonSchema> = {};

  /** As it is on the wire. Its objects are left open, since a later version may add fields. */
  ofJson(schema: z.ZodType): JsonSchema {
    return this.convert(schema, 'input');
  }

  /** As it is once converted, since on the wire all are text. */
  ofParameter(schema: z.ZodType): JsonSchema {
    return this.convert(schema, 'output');
  }

  private convert(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    // In a list, so that a schema with an id is referred to even when it is the whole answer.
    const converted = z.toJSONSchema(z.array(schema), {
      target: 'openapi-3.0',
      io,
      unrepresentable: 'any',
      override: dropNoise,
    });
    const text = JSON.stringify(converted).replaceAll('#/definitions/', '#/components/schemas/');
    const { items, definitions } = JSON.parse(text) as { items: JsonSchema; definitions?: Record<string, JsonSchema> };
    Object.assign(this.components, definitions);
    return items;
  }
}

/** What zod adds that tells a client nothing, or that OpenAPI 3.0 has no word for. */
function dropNoise({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }): void {
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  delete jsonSchema.id;
  delete jsonSchema.contentEncoding;
}
