// Zvw, the draft for wireless signal processing. docs/vector-drafts.md has the rulings.
import type { VectorParts } from '../unit.js';
import { conversions } from './conversions.js';
import { crossElement } from './cross-element.js';
import { multiplications } from './multiply.js';
import { nonLinear, VNLCR } from './non-linear.js';
import { At, VCSR_BITS, VLEN } from './state.js';

export const zvw = (): VectorParts => ({
  instructions: [...conversions(), ...multiplications(), ...crossElement(), ...nonLinear()],
  csrs: { 0x00e: VNLCR },
  vcsrBits: VCSR_BITS,
  storageBytes: At.End,
  vlens: [VLEN, VLEN],
});
