import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';

const WIDTH = 640;
const HEIGHT = 480;
const HEADER = Buffer.from(`YUV4MPEG2 W${WIDTH} H${HEIGHT} F10:1 Ip A1:1 C420jpeg\nFRAME\n`);
const GREY = 128;

/**
 * The one-frame video that Chromium plays as its camera. Chromium reads the file anew for every frame,
 * so overwriting it in place changes the picture of an open stream.
 */
export class FakeCamera {
  private readonly folder = mkdtempSync(join(tmpdir(), 'regulars-camera-'));
  private readonly file = join(this.folder, 'camera.y4m');
  readonly flags = ['--use-fake-device-for-media-stream', `--use-file-for-fake-video-capture=${this.file}`];

  constructor() {
    writeFileSync(this.file, '');
    this.showNothing();
  }

  /** Holds a PNG in the middle of the picture. */
  show(png: Buffer) {
    const { width, height, data } = PNG.sync.read(png);
    const frame = blankFrame();
    const corner = ((HEIGHT - height) >> 1) * WIDTH + ((WIDTH - width) >> 1);
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++) {
        // Green stands in for brightness.
        frame[corner + row * WIDTH + column] = data.readUInt8((row * width + column) * 4 + 1);
      }
    }
    this.play(frame);
  }

  showNothing() {
    this.play(blankFrame());
  }

  remove() {
    rmSync(this.folder, { recursive: true });
  }

  private play(frame: Buffer) {
    writeFileSync(this.file, Buffer.concat([HEADER, frame]), { flag: 'r+' });
  }
}

/** A brightness plane, then two quarter-size colour planes. */
function blankFrame() {
  return Buffer.alloc(WIDTH * HEIGHT * 1.5, GREY);
}
