// The client declares the reasoner's answers again, so that its types need no reasoner. This fails the build if
// the two drift apart, even by an optional field.
import type * as Client from '#client';
import type * as Rete from '#rete';

type Same<Left, Right> = [Required<Left>, Required<Right>] extends [Required<Right>, Required<Left>]
  ? true
  : false;

type AllTrue<Checks extends true[]> = Checks;

export type SameShapes = AllTrue<
  [
    Same<Client.Proof, Rete.Proof>,
    Same<Client.Candidate, Rete.Candidate>,
    Same<Client.Violation, Rete.Violation>,
  ]
>;
