import { correction, generate, mode } from 'lean-qr';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useWakeLock } from '../../lib/wake-lock.ts';

/** Black on white with the standard margin. A canvas, because forced dark modes recolour SVG. */
export function QrCode({ text, label }: { text: string; label: string }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useWakeLock();
  useLayoutEffect(() => {
    if (!canvas.current) return;
    generate(mode.alphaNumeric(text), { minCorrectionLevel: correction.M }).toCanvas(canvas.current, {
      on: [0, 0, 0, 255],
      off: [255, 255, 255, 255],
      pad: 4,
    });
  }, [text]);
  return <canvas ref={canvas} class="qr" role="img" aria-label={label} />;
}
