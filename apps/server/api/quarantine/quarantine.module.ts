import { Module } from '@nestjs/common';
import { QuarantineTestHandler } from '@libs/commands/quarantine/quarantine-test.handler';
import { ReleaseTestHandler } from '@libs/commands/quarantine/release-test.handler';
import { FindQuarantinePlaceHandler } from '@libs/read-models/quarantine/find-quarantine-place.query';
import { FindQuarantinesHandler } from '@libs/read-models/quarantine/find-quarantines.query';
import { QuarantineController } from './quarantine.controller';

@Module({
  controllers: [QuarantineController],
  providers: [FindQuarantinePlaceHandler, FindQuarantinesHandler, QuarantineTestHandler, ReleaseTestHandler],
})
export class QuarantineModule {}
