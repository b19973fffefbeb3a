/* The same as eg_lens_project. */
precision highp float;

const float PI = 3.14159265;

uniform sampler2D panorama;
uniform mat3 facing;   /* forward, left and up as columns */
uniform vec2 reach;    /* half the picture's size over the focal length */

in vec2 place;
out vec4 colour;

void main() {
  vec3 ray = facing * vec3(1.0, -place.x * reach.x, place.y * reach.y);
  vec2 shares = vec2(0.5 - atan(ray.y, ray.x) / (2.0 * PI), 0.5 - atan(ray.z, length(ray.xy)) / PI);
  colour = vec4(texture(panorama, shares).bgr, 1.0);
}
