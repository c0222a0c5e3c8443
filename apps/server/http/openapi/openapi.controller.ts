import { Controller } from '@nestjs/common';
import { type ApiDocument, getOpenApi } from '@libs/api/openapi';
import { Serves } from '../serves.decorator';
import { describeApi } from './describe-api';

@Controller()
export class OpenApiController {
  private document?: ApiDocument;

  @Serves(getOpenApi)
  describe(): ApiDocument {
    return (this.document ??= describeApi());
  }
}
