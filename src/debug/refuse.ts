import { InputError } from '../text/input-error.js';

export function refuse(message: string, hint?: string): never {
  throw new InputError({ message, hint });
}
