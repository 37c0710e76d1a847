// Debian has no types for three.js.
declare const THREE: any;
