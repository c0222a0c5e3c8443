import type { VNode } from 'preact';
import type { JsonSchema, Operation } from '@libs/api/openapi';
import { requestTo } from '@libs/api/requests';
import { groupedBy } from '@libs/support/collections';
import { useApi } from '../data/use-load';
import { Facts } from '../parts/lists';
import { Page } from '../parts/page';
import { Loaded } from '../parts/states';

export function DocumentationPage(): VNode {
  const loading = useApi(requestTo('GET /api/openapi.json'));
  const lead = (
    <>
      Every page here is drawn from these routes, which <a href="/api/openapi.json">the OpenAPI document</a> describes
      too. Send a key, where one is needed, as <code>Authorization: Bearer KEY</code>. A commit's uuid is its timestamp
      times 100, plus its order within that second.
    </>
  );
  return (
    <Page title="API" lead={lead}>
      <Loaded of={loading}>
        {({ paths, components }) => {
          const routes = Object.entries(paths).flatMap(([path, methods]) =>
            Object.entries(methods).map(([method, operation]) => ({ path, method, operation })),
          );
          return (
            <>
              {groupedBy(routes, ({ operation }) => operation.tags[0]).map((group) => (
                <section>
                  <h2>{group[0]!.operation.tags[0]?.replace(/(?<=[a-z])(?=[A-Z])/g, ' ')}</h2>
                  <div class="card flush">
                    {group.map((route) => (
                      <Route {...route} />
                    ))}
                  </div>
                </section>
              ))}
              <h2>Shared shapes</h2>
              {Object.entries(components.schemas).map(([name, schema]) => (
                <pre>{`${name} = ${shapeOf(schema)}`}</pre>
              ))}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

function Route({ path, method, operation }: { path: string; method: string; operation: Operation }): VNode {
  const parameters = operation.parameters.filter((parameter) => parameter.in !== 'path');
  const shapes = (
    [
      ['Body', operation.requestBody],
      ['Answer', operation.responses[200]],
    ] as const
  ).flatMap(([title, part]) =>
    Object.entries(part?.content ?? {}).map(([type, { schema }]) => (
      <>
        <h3>
          {title}: {type}
        </h3>
        {schema && <pre>{shapeOf(schema)}</pre>}
      </>
    )),
  );
  return (
    <details class="route">
      <summary>
        <code>
          <strong>{method.toUpperCase()}</strong> {path}
        </code>{' '}
        <span class="quiet">{operation.summary}</span>
      </summary>
      {parameters.length > 0 && (
        <>
          <h3>Parameters</h3>
          <Facts
            of={Object.fromEntries(
              parameters.map(({ name, description, schema }) => [
                name,
                <>
                  {description} <code class="quiet">{shapeOf(schema)}</code>
                </>,
              ]),
            )}
          />
        </>
      )}
      {shapes}
    </details>
  );
}

/** Written as a TypeScript type. */
function shapeOf(schema: JsonSchema, indent = ''): string {
  const { $ref, items, properties, required = [], additionalProperties: values } = schema;
  const alternatives =
    (schema.allOf ?? schema.anyOf)?.map((one) => shapeOf(one, indent)) ??
    schema.enum?.map((word) => JSON.stringify(word));
  if ($ref) return $ref.split('/').at(-1)!;
  if (alternatives) return alternatives.length > 1 ? `(${alternatives.join(' | ')})` : alternatives[0]!;
  if (items) return `${shapeOf(items, indent)}[]`;
  if (!properties)
    return typeof values === 'object' ? `{ [name]: ${shapeOf(values, indent)} }` : (schema.type ?? 'any');
  const members = Object.entries(properties).map(
    ([name, member]) => `${indent}  ${name}${required.includes(name) ? '' : '?'}: ${shapeOf(member, `${indent}  `)}\n`,
  );
  return `{\n${members.join('')}${indent}}`;
}
