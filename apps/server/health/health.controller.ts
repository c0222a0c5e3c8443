import { Controller, Get } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import { Journal } from '@libs/event-log/journal';
import { ReadViews } from '@libs/read-models/read-view';
import { Access } from '../access/access.decorator';

@Controller()
export class HealthController {
  constructor(
    private readonly journal: Journal,
    private readonly views: ReadViews,
  ) {}

  @Get('__health')
  @Access('anyone')
  @ApiOperation({ summary: 'Whether both stores answer and reads can be served' })
  @ApiResponse({ status: 200, description: 'The text "ok"', content: { 'text/plain': {} } })
  @ApiResponse({ status: 503, description: 'A page that gives the cause', content: { 'text/html': {} } })
  async check(): Promise<string> {
    await Promise.all([this.journal.log.head(), this.views.current()]);
    return 'ok';
  }
}
