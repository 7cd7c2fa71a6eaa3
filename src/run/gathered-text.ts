/** Output as text. A character's bytes may come in several pieces. */
export class GatheredText {
  private decoder?: TextDecoder;
  text = '';

  add(bytes: Uint8Array): void {
    this.text += (this.decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(bytes, {
      stream: true,
    });
  }
}
