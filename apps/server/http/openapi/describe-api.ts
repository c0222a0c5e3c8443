import { z } from 'zod';
import type { Route } from '@libs/api/declaring/route';
import type { ApiDocument, Content, Operation } from '@libs/api/openapi';
import { listRoutes } from '@libs/api/routes';
import { ERROR } from '@libs/api/shared/shapes';
import { VERSION } from '../../../version';
import { JsonSchemas } from './json-schemas';

const JSON_TYPE = 'application/json';
const PAGE: Content = { 'text/html': {} };
const PATH_PARAMETER = /:(\w+)/g;

/** The OpenAPI document of the routes that libs/api declares. */
export function describeApi(): ApiDocument {
  const schemas = new JsonSchemas();
  const paths: ApiDocument['paths'] = {};
  for (const { section, name, route } of listRoutes()) {
    const operation = operationOf(route, schemas);
    for (const [index, path] of [route.path, ...(route.aliases ?? [])].entries()) {
      const methods = (paths[path.replace(PATH_PARAMETER, '{$1}')] ??= {});
      const operationId = index === 0 ? name : `${name}Alias${index}`;
      methods[route.method.toLowerCase()] = { operationId, tags: [section], ...operation };
    }
  }
  return {
    openapi: '3.0.0',
    info: {
      title: 'resultsdb',
      description:
        'Test results by suite, configuration and commit. A key is needed only where the server has keys set.',
      version: VERSION,
    },
    paths,
    components: { securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } }, schemas: schemas.components },
  };
}

function operationOf(route: Route, schemas: JsonSchemas): Omit<Operation, 'operationId' | 'tags'> {
  const { summary, access, body, bodyType = JSON_TYPE, isBodyOptional, errorPages = {} } = route;
  const pages = Object.entries(errorPages).map(
    ([status, description]) => [status, { description, content: PAGE }] as const,
  );
  return {
    summary,
    security: access === 'anyone' ? undefined : [{ bearer: [] }],
    parameters: parametersOf(route, schemas),
    requestBody: body && { required: !isBodyOptional, content: { [bodyType]: { schema: schemas.ofJson(body) } } },
    responses: { ...responsesOf(route, schemas), ...Object.fromEntries(pages) },
  };
}

function parametersOf({ path, query, headers = {} }: Route, schemas: JsonSchemas): Operation['parameters'] {
  const schema = { type: 'string' };
  const inQuery = query instanceof z.ZodObject ? schemas.ofParameter(query).properties! : {};
  return [
    ...[...path.matchAll(PATH_PARAMETER)].map(([, name]) => ({
      name: name!,
      in: 'path' as const,
      required: true,
      schema,
    })),
    ...Object.entries(inQuery).map(([name, { description, ...schema }]) => ({
      name,
      in: 'query' as const,
      required: false,
      description,
      schema,
    })),
    ...Object.entries(headers).map(([name, description]) => ({
      name,
      in: 'header' as const,
      required: false,
      description,
      schema,
    })),
  ];
}

function responsesOf({ summary: description, answer }: Route, schemas: JsonSchemas): Operation['responses'] {
  if (answer === 'redirect') return { 302: { description }, default: { description: 'An error page', content: PAGE } };
  const error = { [JSON_TYPE]: { schema: schemas.ofJson(ERROR) } };
  if (answer instanceof z.ZodType) {
    return {
      200: { description, content: { [JSON_TYPE]: { schema: schemas.ofJson(answer) } } },
      default: { description: 'An error', content: error },
    };
  }
  return {
    200: { description, content: { [answer.mediaType]: {} } },
    default: { description: 'An error: JSON under /api, and a page elsewhere', content: { ...error, ...PAGE } },
  };
}
