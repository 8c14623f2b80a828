import { SetMetadata, type CanActivate, type CustomDecorator, type ExecutionContext } from '@nestjs/common';
import type { Role } from '../config/index.js';
import { exchangeOf } from './exchange.js';

const REQUIRED_ROLE = 'corollary:role';

/** The role that a route needs. Without this, GET and HEAD need `read`, and every other method `admin`. */
export function Requires(role: Role | 'nothing'): CustomDecorator {
  return SetMetadata(REQUIRED_ROLE, role);
}

export class RoleGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    if (context.getType() !== 'http') return true;
    const exchange = exchangeOf(context);
    const declared = (Reflect.getMetadata(REQUIRED_ROLE, context.getHandler()) ??
      Reflect.getMetadata(REQUIRED_ROLE, context.getClass())) as Role | 'nothing' | undefined;
    const role = declared ?? (exchange.isRead ? 'read' : 'admin');
    if (role !== 'nothing') exchange.require(role);
    return true;
  }
}
