export function heading(title: string): void {
  console.log(`\n## ${title}`);
}

export function paragraph(...sentences: string[]): void {
  console.log(`\n${sentences.join(' ')}`);
}

export function table(columns: string[], rows: string[][]): void {
  const lines = [columns, columns.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${lines.join('\n')}`);
}

/** Goes to standard error, apart from the report. */
export function progress(text: string): void {
  console.error(`... ${text}`);
}

export const verdict = (met: boolean): string => (met ? 'met' : '**missed**');
export const ms = (value: number): string => `${value.toFixed(value < 10 ? 2 : 1)} ms`;
export const megabytes = (value: number): string => `${value.toFixed(1)} MB`;
export const times = (value: number): string => `${value.toFixed(2)}×`;
export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
