import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { type Identity, LOOPBACK } from '../support/http.ts';
import { scratchFolder } from '../support/paths.ts';

const SYSTEM_BUNDLES = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt'];
const AWS_ROOT = /^CN=(Amazon Root CA \d|Starfield Services Root Certificate Authority - G2)$/m;

export interface TrustStore {
  file: string;
  certificates: number;
}

export interface Certificates {
  identity: Identity;
  /** The throwaway CA with AWS's roots. */
  small: TrustStore;
  /** The throwaway CA with all of the system's roots. */
  system: TrustStore;
}

function systemRoots(): string[] {
  const bundle = SYSTEM_BUNDLES.find((path) => existsSync(path));
  assert(bundle, 'The system has no bundle of root certificates.');
  return (
    readFileSync(bundle, 'utf8').match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? []
  );
}

export function makeCertificates(): Certificates {
  const cwd = scratchFolder('certificates');
  const read = (name: string) => readFileSync(join(cwd, name), 'utf8');
  const issue = (name: string, more: string) => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
    const command = `req -x509 -days 1 -subj /CN=${name} ${key} -out ${name}.pem ${more}`;
    execFileSync('openssl', command.trim().split(' '), { cwd, stdio: 'pipe' });
  };
  issue('ca', '');
  issue(
    'mock',
    `-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:${LOOPBACK} -addext basicConstraints=CA:FALSE`,
  );

  const store = (name: string, roots: string[]): TrustStore => {
    writeFileSync(join(cwd, name), [...roots, read('ca.pem')].join('\n'));
    return { file: join(cwd, name), certificates: roots.length + 1 };
  };
  const roots = systemRoots();
  const awsRoots = roots.filter((root) => AWS_ROOT.test(new X509Certificate(root).subject));
  assert.equal(awsRoots.length, 5, "The system's bundle should hold AWS's five roots.");
  return {
    identity: { key: read('mock.key'), cert: read('mock.pem') },
    small: store('small.pem', awsRoots),
    system: store('system.pem', roots),
  };
}
