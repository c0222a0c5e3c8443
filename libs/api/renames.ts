import { z } from 'zod';
import { readSuite } from '@libs/domain/uploads/read-upload';
import { NAME, STRING, unlessBlank } from './declaring/body-fields';
import { defineRoute } from './declaring/route';
import { QUEUED } from './shared/shapes';

export const renameTest = defineRoute({
  method: 'POST',
  path: '/api/admin/renames',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Say that a test used to have another name. Without from, take that back',
  body: z.object({ suite: NAME.transform(readSuite), from: unlessBlank(STRING), to: STRING }),
  answer: QUEUED,
});
