// Reads QR codes from video with ZXing. The browser's own `BarcodeDetector` can exist and find nothing.

import { prepareZXingModule, purgeZXingModule, readBarcodes } from 'zxing-wasm/reader';
import wasmUrl from 'zxing-wasm/reader/zxing_reader.wasm?url';

/** Frames are scaled down to this: enough for a phone at arm's length, and quick on a cheap one. */
const LONGEST_SIDE = 960;

const canvas = document.createElement('canvas');
const context = canvas.getContext('2d', { willReadFrequently: true });
// Left alone, the library fetches its WebAssembly from a CDN.
const overrides = { locateFile: () => wasmUrl };

/** The text of a QR code in the video's current frame. Rejects when the decoder could not be loaded. */
export async function decodeFrame(video: HTMLVideoElement): Promise<string | undefined> {
  await prepareZXingModule({ overrides, fireImmediately: true }).catch((error: unknown) => {
    // The library would otherwise remember the failure for good.
    purgeZXingModule();
    throw error;
  });
  if (!context || video.readyState < video.HAVE_CURRENT_DATA) return undefined;

  const scale = Math.min(1, LONGEST_SIDE / Math.max(video.videoWidth, video.videoHeight));
  canvas.width = video.videoWidth * scale;
  canvas.height = video.videoHeight * scale;
  context.drawImage(video, 0, 0, canvas.width, canvas.height);
  const frame = context.getImageData(0, 0, canvas.width, canvas.height);
  const [found] = await readBarcodes(frame, { formats: ['QRCode'], maxNumberOfSymbols: 1 });
  return found?.text;
}
