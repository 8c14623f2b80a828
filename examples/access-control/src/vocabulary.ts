import { namespace } from 'corollary/client';

export const EX = 'http://example.org/';
export const ex = namespace(EX);
