import { VLENS } from '../../isa/vector/lengths.js';
import { SettingError, shown, type ValueType } from './value-types.js';

export const VLEN: ValueType = {
  placeholder: 'BITS',
  jsonSchema: { enum: VLENS },
  parse(value) {
    const bits = VLENS.find((each) => each === value || String(each) === value);
    if (bits === undefined)
      throw new SettingError(`takes 32, 64, 128, 256, 512 or 1024, not ${shown(value)}`);
    return bits;
  },
};
