import { Module } from '@nestjs/common';
import { FindTestFilesHandler } from '@libs/read-models/owners/find-test-files.query';
import { Owners } from './owners';

@Module({ providers: [Owners, FindTestFilesHandler], exports: [Owners] })
export class OwnersLookupModule {}
