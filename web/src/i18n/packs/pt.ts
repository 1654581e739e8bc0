export { default as card } from '../../pages/card/text/pt.json';
export { default as join } from '../../pages/join/text/pt.json';
export { default as common } from '../common/pt.json';
