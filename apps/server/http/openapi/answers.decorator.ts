import { applyDecorators, HttpCode, Redirect } from '@nestjs/common';
import { ApiDefaultResponse, ApiFoundResponse, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { named, type Schema } from './schemas';

/** Documents a route. Success is always 200: WebKit's uploader takes nothing else. */
export function Answers(summary: string, schema: Schema): MethodDecorator {
  return applyDecorators(
    HttpCode(200),
    ApiOperation({ summary }),
    ApiOkResponse({ description: summary, schema }),
    ApiDefaultResponse({ description: 'An error', schema: named('Error') }),
  );
}

export function Redirects(summary: string): MethodDecorator {
  return applyDecorators(
    Redirect(),
    ApiOperation({ summary }),
    ApiFoundResponse({ description: summary }),
    ApiDefaultResponse({ description: 'An error page', content: { 'text/html': {} } }),
  );
}

/** Documents a route whose answer is a file. */
export function Sends(summary: string, mediaType: string): MethodDecorator {
  return applyDecorators(
    ApiOperation({ summary }),
    ApiOkResponse({ description: summary, content: { [mediaType]: {} } }),
    ApiDefaultResponse({
      description: 'An error: JSON under /api, and a page elsewhere',
      content: { 'application/json': { schema: named('Error') }, 'text/html': {} },
    }),
  );
}
