// Plays the glTF animation that the page holds in base 64.
"use strict";

/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @returns {ArrayBuffer} */
function embeddedAnimation() {
  const text = atob(control("animation").textContent || "");
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; ++k) bytes[k] = text.charCodeAt(k);
  return bytes.buffer;
}

/**
 * Each piece gets a parent, which pulls it away from the others without disturbing its animation.
 * @param {any} root
 * @returns {any[]}
 */
function wrapPieces(root) {
  const pieces = root.children.filter((/** @type {any} */ node) => !node.userData.scenery);
  for (const piece of pieces) root.add(new THREE.Group().add(piece));
  return pieces;
}

/**
 * @param {any[]} pieces
 * @param {number} amount
 */
function pullApart(pieces, amount) {
  const shown = pieces.filter((piece) => piece.scale.x > 0);
  const middle = new THREE.Vector3();
  for (const piece of shown) middle.addScaledVector(piece.position, 1 / shown.length);
  for (const piece of pieces) {
    piece.visible = piece.scale.x > 0;
    piece.parent.position.subVectors(piece.position, middle).multiplyScalar(amount);
  }
  control("status").textContent = shown.length + (shown.length === 1 ? " piece" : " pieces");
}

/**
 * @param {any} root
 * @param {any} ball around the pieces
 */
function litScene(root, ball) {
  const scene = new THREE.Scene();
  scene.background = new THREE.Color(0xf7f7f6);
  const sun = new THREE.DirectionalLight(0xfff6e8, 0.85);
  sun.position.set(-1.5, 4, 2.5).multiplyScalar(ball.radius).add(ball.center);
  sun.target.position.copy(ball.center);
  sun.castShadow = true;
  sun.shadow.bias = -0.002;
  sun.shadow.mapSize.set(2048, 2048);
  const reach = 3 * ball.radius;
  Object.assign(sun.shadow.camera, { left: -reach, right: reach, bottom: -reach, top: reach, near: ball.radius / 10, far: 4 * reach });
  root.traverse((/** @type {any} */ node) => {
    node.receiveShadow = node.name === "ground";
    node.castShadow = !node.receiveShadow;
    node.frustumCulled = false; // morph targets leave the bounds
  });
  return scene.add(root, sun, sun.target, new THREE.HemisphereLight(0xffffff, 0x50565e, 0.5));
}

/** @param {any} gltf */
function show(gltf) {
  const canvas = control("view");
  const pieces = wrapPieces(gltf.scene);
  const box = new THREE.Box3();
  for (const piece of pieces.filter((each) => each.scale.x > 0)) box.expandByObject(piece);
  const ball = box.getBoundingSphere(new THREE.Sphere());
  const scene = litScene(gltf.scene, ball);

  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
  renderer.gammaOutput = true;
  renderer.shadowMap.enabled = true;
  renderer.setPixelRatio(window.devicePixelRatio);
  const camera = new THREE.PerspectiveCamera(35, 1, ball.radius / 20, ball.radius * 200);
  camera.position.set(0.5, 0.4, 1).setLength(4 * ball.radius).add(ball.center);
  const orbit = new THREE.OrbitControls(camera, canvas);
  orbit.target.copy(ball.center);
  orbit.update();

  const mixer = new THREE.AnimationMixer(gltf.scene);
  const clip = gltf.animations[0];
  const action = clip && mixer.clipAction(clip).play();
  const draw = () => {
    const time = clip ? Number(control("time").value) * clip.duration : 0;
    if (action) action.time = time;
    mixer.update(0);
    pullApart(pieces, Number(control("apart").value));
    control("clock").value = time.toPrecision(3) + " s";
    renderer.render(scene, camera);
  };
  const fit = () => {
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.updateProjectionMatrix();
    draw();
  };

  let timer = 0;
  const pause = () => {
    window.clearInterval(timer);
    timer = 0;
    control("play").textContent = "Play";
  };
  const play = () => {
    let last = performance.now();
    timer = window.setInterval(() => {
      const share = (performance.now() - last) / 1000 / Number(control("period").value);
      last = performance.now();
      control("time").value = String((Number(control("time").value) + share) % 1);
      draw();
    }, 1000 / 60);
    control("play").textContent = "Pause";
  };
  control("play").addEventListener("click", () => (timer ? pause() : play()));
  control("time").addEventListener("input", pause);
  for (const id of ["time", "apart"]) control(id).addEventListener("input", draw);
  orbit.addEventListener("change", draw);
  window.addEventListener("resize", fit);
  fit();
  document.dispatchEvent(new Event("shown"));
}

new THREE.GLTFLoader().parse(embeddedAnimation(), "", show, (/** @type {Error} */ error) => {
  control("status").textContent = "This cannot be shown here: " + error.message;
});
