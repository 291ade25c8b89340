import { render } from 'preact';
import { App } from './shell/app.js';
import './styles/main.css';

render(<App />, document.body);
