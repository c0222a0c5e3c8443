import { Controller, Get, type INestApplication, Query } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { VERSION } from '../../../version';
import { Access } from '../access/access.decorator';
import { NoParameters } from '../parameters/parameter-groups';
import { Answers } from './answers.decorator';
import { ANY_OBJECT, SHARED_SCHEMAS } from './schemas';

@Controller('api')
export class OpenApiController {
  /** Set once the application exists. */
  application?: INestApplication;
  private document?: OpenAPIObject;

  @Get('openapi.json')
  @Access('anyone')
  @Answers('This document', ANY_OBJECT)
  describe(@Query() _: NoParameters): OpenAPIObject {
    return (this.document ??= describeApi(this.application!));
  }
}

function describeApi(application: INestApplication): OpenAPIObject {
  const base = new DocumentBuilder()
    .setTitle('resultsdb')
    .setDescription(
      'Test results by suite, configuration and commit. A key is needed only where the server has keys set.',
    )
    .setVersion(VERSION)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: undefined })
    .build();
  const document = SwaggerModule.createDocument(application, base);
  return { ...document, components: { ...document.components, schemas: SHARED_SCHEMAS } };
}
