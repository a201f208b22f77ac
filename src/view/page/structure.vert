#version 300 es
// Places a vertex on the screen. `Camera.project` and `pick.js` do the same for a click.

uniform mat3 axes;        // From space to the screen's right, up and toward.
uniform vec3 target;
uniform vec2 zoom;        // From lengths to the canvas, which is 2 wide and 2 high.
uniform vec2 depth;       // The middle of the structure along `toward`, and the inverse of its reach.
uniform float liftDepth;
uniform vec2 nudge;       // WebGL's lines are one pixel wide, so a thick one is drawn several times.
uniform float dotSize;

layout(location = 0) in vec3 position;
layout(location = 1) in float share;
layout(location = 2) in float lift;

out vec3 seen;
out float along;

void main() {
  seen = axes * (position - target);
  along = share;
  // Grey gives way to a value at the same place.
  float raised = share < -5e3 ? -0.5 : lift;
  gl_Position = vec4(seen.xy * zoom + nudge, (depth.x - seen.z) * depth.y - raised * liftDepth, 1.0);
  gl_PointSize = dotSize;
  seen *= zoom.y;
}
