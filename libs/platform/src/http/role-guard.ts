import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Role } from '../config/index.js';
import { exchangeOf } from './exchange.js';

/** The role that a route needs. Without this, GET and HEAD need `read`, and every other method `admin`. */
export const Requires = Reflector.createDecorator<Role | 'nothing'>();

@Injectable()
export class RoleGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    // NATS has its own permissions.
    if (context.getType() !== 'http') return true;
    const exchange = exchangeOf(context);
    const targets = [context.getHandler(), context.getClass()];
    const declared = this.reflector.getAllAndOverride(Requires, targets) as Role | 'nothing' | undefined;
    const role = declared ?? (exchange.isRead ? 'read' : 'admin');
    if (role !== 'nothing') exchange.require(role);
    return true;
  }
}
