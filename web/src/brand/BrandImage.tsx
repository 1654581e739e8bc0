import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  src: string | null | undefined;
  class: string;
  alt?: string;
  /** Shown when the vendor has no such image, or it does not load. */
  children?: ComponentChildren;
}

export function BrandImage({ src, alt = '', children, ...rest }: Props) {
  const [broken, setBroken] = useState<string>();
  if (!src || src === broken) return <>{children}</>;
  return <img {...rest} src={src} alt={alt} onError={() => setBroken(src)} />;
}
