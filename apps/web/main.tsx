import { render } from 'preact';
import { App } from './app';
import './styles/base.css';
import './styles/layout.css';
import './styles/results.css';
import './styles/home.css';
import './styles/builds.css';
import './styles/triage.css';
import 'uplot/dist/uPlot.min.css';
import './styles/chart.css';

render(<App />, document.getElementById('app')!);
