// node validate_gltf.js VALIDATOR FILE prints the errors and warnings that Khronos's validator has for a glTF file.
/* eslint-env node */
const fs = require('fs');
const [validator, file] = process.argv.slice(2);

const options = {
  maxIssues: 0, // all, so that hints hide no error
  // A normal map without tangents is allowed: the viewer then derives them.
  // An image is the user's own file, byte for byte, so it may have a colour profile, which viewers pass over.
  ignoredIssues: ['MESH_PRIMITIVE_GENERATED_TANGENT_SPACE', 'IMAGE_FEATURES_UNSUPPORTED', 'UNUSED_OBJECT'],
  externalResourceFunction: (uri) => Promise.reject(new Error(`the file is not whole without ${uri}`)),
};
const worstHarmless = 2; // of the severities: error, warning, information and hint

require(validator).validateBytes(new Uint8Array(fs.readFileSync(file)), options).then(
  (report) => {
    for (const issue of report.issues.messages) {
      if (issue.severity < worstHarmless) console.log(`${issue.code} at ${issue.pointer}: ${issue.message}`);
    }
  },
  (error) => console.log(`it cannot be validated: ${error}`),
);
