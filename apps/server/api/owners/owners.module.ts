import { Module } from '@nestjs/common';
import { OwnersLookupModule } from '../../runtime/owners/owners-lookup.module';
import { OwnersController } from './owners.controller';

@Module({ imports: [OwnersLookupModule], controllers: [OwnersController] })
export class OwnersModule {}
