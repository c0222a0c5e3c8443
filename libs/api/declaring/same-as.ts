import type { z } from 'zod';

/** With nothing optional, since a type that lacks an optional field is still assignable to one that has it. */
type Full<T> = T extends object ? { [Key in keyof T]-?: Full<T[Key]> } : T;

type IsMutual<A, B> = [A, B] extends [B, A] ? true : false;
type IsSame<A, B> = IsMutual<A, B> extends true ? IsMutual<Full<A>, Full<B>> : false;

/** Ties a schema to a type that a lower layer owns: `sameAs<Commit>()(schema)` compiles only while the two are equal. */
export function sameAs<Type>(): <Schema extends z.ZodType>(
  schema: Schema & (IsSame<z.output<Schema>, Type> extends true ? unknown : { differsFrom: Type }),
) => Schema {
  return (schema) => schema;
}
