#version 300 es
// Colours a pixel by its value. The light is soft, so that a colour can still be found on the scale.

precision highp float;

const int SURFACE = 0;
const int EDGE = 2;

uniform int pass;         // SURFACE, a stroke or a dot, or EDGE.
uniform sampler2D colours;
uniform vec3 noValue;
uniform vec3 beyond;
uniform bool isExceeded;

in vec3 seen;
in float along;

out vec4 colour;

void main() {
  float count = float(textureSize(colours, 0).x);
  vec3 own = texture(colours, vec2((0.5 + clamp(along, 0.0, 1.0) * (count - 1.0)) / count, 0.5)).rgb;
  own = isExceeded && abs(along - 0.5) > 0.50001 ? beyond : own;
  own = along < -5e3 ? noValue : own;
  if (pass == SURFACE) {
    vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
    own *= 0.68 + 0.32 * clamp(1.15 * dot(normal, vec3(-0.35, 0.6, 0.72)), 0.0, 1.0);
  } else if (pass == EDGE) {
    own *= 0.5;
  }
  colour = vec4(own, 1.0);
}
