import {
  CanActivate,
  type ExecutionContext,
  ForbiddenException,
  Inject,
  Injectable,
  UnauthorizedException,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isLoopback } from '@libs/network/proxy-settings';
import { SETTINGS, type Settings } from '../../runtime/settings/settings';
import { RequestBodies } from '../request-bodies/request-bodies';
import { type Admission, isRead, judge, needsKey, type Permission } from './access-rules';
import { ACCESS, type AccessDeclaration } from './access.decorator';
import { objectionToCaller } from './other-origins';

@Injectable()
export class AccessGuard implements CanActivate {
  private readonly reflector = new Reflector();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly bodies: RequestBodies,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const targets = [context.getHandler(), context.getClass()];
    const declaration = this.reflector.getAllAndOverride<AccessDeclaration | undefined>(ACCESS, targets);
    if (!declaration) return false;
    const { permission, body } = declaration;
    if (permission === 'anyone') return true;
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const { keys, host, config } = this.settings;
    if (!isRead(permission) && !needsKey(keys, permission)) {
      const objection = objectionToCaller(request.headers, {
        isLoopbackOnly: isLoopback(host),
        publicUrl: config.publicUrl,
      });
      if (objection) throw new ForbiddenException(objection);
    }

    if (body === 'archive')
      context
        .switchToHttp()
        .getResponse<FastifyReply>()
        .raw.once('close', () => void this.bodies.release(request));
    const bearer = bearerToken(request);
    let admission = judge(keys, permission, [bearer]);
    if (admission !== 'allowed' && body) {
      admission = judge(keys, permission, [bearer, await this.bodies.keyIn(request, body)]);
    }
    if (admission !== 'allowed') throw refusal(admission, permission, body !== undefined);
    return true;
  }
}

export function bearerToken({ headers }: FastifyRequest): string | undefined {
  const token = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
  // Node reads headers as Latin-1.
  return token && Buffer.from(token, 'latin1').toString();
}

function refusal(admission: Exclude<Admission, 'allowed'>, permission: Permission, mayBeInBody: boolean): Error {
  if (admission === 'wrong kind of key') return new ForbiddenException(`This key lacks the ${permission} permission`);
  if (admission === 'unknown key') return new UnauthorizedException('The key is not one that this server knows');
  const ways = `"Authorization: Bearer KEY"${mayBeInBody ? ', or as api_key in the body' : ''}`;
  return new UnauthorizedException(
    `This route needs a key with the ${permission === 'check' ? 'read or upload' : permission} permission: send it as ${ways}`,
  );
}
