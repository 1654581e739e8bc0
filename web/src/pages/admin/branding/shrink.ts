const SENT_AS_IS_BYTES = 1_000_000;
/** No stored image is larger. */
const LONGEST_SIDE = 1000;

/** A phone's photo made small enough to send quickly. A file that the browser cannot read is left to the server. */
export async function shrunk(file: File): Promise<Blob> {
  if (file.size <= SENT_AS_IS_BYTES) return file;
  const picture = await createImageBitmap(file).catch(() => undefined);
  if (!picture) return file;
  const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
  const [width, height] = [Math.ceil(picture.width * scale), Math.ceil(picture.height * scale)];
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d');
  if (!context) return file;
  context.imageSmoothingQuality = 'high';
  context.drawImage(picture, 0, 0, width, height);
  const type = file.type === 'image/jpeg' ? file.type : 'image/png';
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob ?? file), type));
}
