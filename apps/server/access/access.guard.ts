import { CanActivate, type ExecutionContext, ForbiddenException, UnauthorizedException } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Bodies } from '../bodies/bodies';
import { type Admission, judge, type Keys, needsKey, type Permission } from './access-rules';
import { ACCESS, type AccessDeclaration } from './access.decorator';

export class AccessGuard implements CanActivate {
  private readonly reflector = new Reflector();

  constructor(
    private readonly keys: Keys,
    private readonly bodies: Bodies,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const targets = [context.getHandler(), context.getClass()];
    const declaration = this.reflector.getAllAndOverride<AccessDeclaration | undefined>(ACCESS, targets);
    if (!declaration) return false;
    const { permission, body } = declaration;
    if (permission === 'anyone') return true;
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    if (permission !== 'read' && !needsKey(this.keys, permission)) refuseOtherOrigins(request);

    if (body === 'archive')
      context
        .switchToHttp()
        .getResponse<FastifyReply>()
        .raw.once('close', () => void this.bodies.release(request));
    const bearer = bearerToken(request);
    let admission = judge(this.keys, permission, [bearer]);
    if (admission !== 'allowed' && body) {
      admission = judge(this.keys, permission, [bearer, await this.bodies.keyIn(request, body)]);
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

/** Any web page can make a browser POST to loopback. Without keys, only this tells it from a local client. */
function refuseOtherOrigins({ headers: { origin, host } }: FastifyRequest): void {
  if (origin === undefined || (URL.canParse(origin) && new URL(origin).host === host)) return;
  throw new ForbiddenException('A server without keys takes no writes from web pages on other origins');
}

function refusal(admission: Exclude<Admission, 'allowed'>, permission: Permission, mayBeInBody: boolean): Error {
  if (admission === 'wrong kind of key') return new ForbiddenException(`This key lacks the ${permission} permission`);
  if (admission === 'unknown key') return new UnauthorizedException('The key is not one that this server knows');
  const ways = `"Authorization: Bearer KEY"${mayBeInBody ? ', or as api_key in the body' : ''}`;
  return new UnauthorizedException(`This route needs a key with the ${permission} permission: send it as ${ways}`);
}
