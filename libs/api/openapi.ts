import { z } from 'zod';
import { defineRoute } from './declaring/route';

/** The part of JSON Schema that the dashboard draws. */
export interface JsonSchema {
  $ref?: string;
  type?: string;
  enum?: (string | boolean)[];
  items?: JsonSchema;
  required?: string[];
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  description?: string;
}

export type Content = Record<string, { schema?: JsonSchema }>;

export interface Operation {
  operationId: string;
  summary: string;
  tags: string[];
  security?: Record<string, string[]>[];
  parameters: {
    name: string;
    in: 'path' | 'query' | 'header';
    required: boolean;
    description?: string;
    schema: JsonSchema;
  }[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, { description: string; content?: Content }>;
}

export interface ApiDocument {
  openapi: string;
  info: { title: string; description: string; version: string };
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, JsonSchema>; securitySchemes: Record<string, object> };
}

export const getOpenApi = defineRoute({
  method: 'GET',
  path: '/api/openapi.json',
  access: 'anyone',
  summary: 'This document',
  // Its schema is the OpenAPI standard's, and is not repeated here.
  answer: z.custom<ApiDocument>().meta({ type: 'object' }),
});
