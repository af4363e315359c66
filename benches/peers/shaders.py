"""The GLSL with which llvmpipe draws a scene's materials."""

from typing import Any

import numpy as np
from meshes import Array

Table = dict[str, Any]

VERTEX_SHADER = """
uniform mat4 view_projection;
in vec3 position; in vec3 normal; in vec2 uv; in mat4 model; in mat3 normal_matrix;
out vec3 world; out vec3 surface_normal; out vec2 surface_uv;
void main() {
    vec4 placed = model * vec4(position, 1.0);
    world = placed.xyz;
    surface_normal = normal_matrix * normal;
    surface_uv = uv;
    gl_Position = view_projection * placed;
}
"""


def linear(color: Any) -> Array:
    """RGBA in linear light from "#rrggbb" (sRGB) or from 3 or 4 linear numbers."""
    if isinstance(color, str):
        srgb = np.array(list(bytes.fromhex(color[1:]))) / 255
        color = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    return np.array([*color, 1.0][:4], dtype=float)


def glsl(values: Array) -> str:
    return f"vec{len(values)}({', '.join(repr(float(v)) for v in values)})"


def radiance(source: Table) -> str:
    return glsl(
        linear(source.get("color", [1, 1, 1]))[:3] * source.get("intensity", 1.0)
    )


def lobe_albedo(roughness: float) -> tuple[str, str]:
    """The shares of f0 and f90 that a GGX lobe reflects, as cubics in `root`, the root of n.v."""
    roots, steps = np.linspace(0.1, 1, 19), (np.arange(96) + 0.5) / 96
    n_v, share, turn = np.meshgrid(roots**2, steps, np.pi * steps, indexing="ij")
    a2 = roughness**4
    n_h = np.sqrt(
        (1 - share) / (1 + (a2 - 1) * share)
    )  # facets in proportion to D(h) n.h
    v_h = np.sqrt((1 - n_v**2) * (1 - n_h**2)) * np.cos(turn) + n_v * n_h
    n_l = (2 * v_h * n_h - n_v).clip(0)
    hidden = n_l * np.sqrt(a2 + (1 - a2) * n_v**2) + n_v * np.sqrt(
        a2 + (1 - a2) * n_l**2
    )
    lit, edge = 2 * n_l * v_h / (n_h * hidden), (1 - v_h) ** 5
    fits = [
        np.polyfit(roots, (lit * part).mean((1, 2)), 3) for part in (1 - edge, edge)
    ]
    of_f0, of_f90 = (
        f"((({a} * root + {b}) * root + {c}) * root + {d})" for a, b, c, d in fits
    )
    return of_f0, of_f90


def pbr_surface(material: Table) -> str:
    """Sets f0, and turns base into the matte share, for a bare metal or a non-metal."""
    of_f0, of_f90 = lobe_albedo(material["roughness"])
    return f"""
        float n_v = clamp(dot(n, v), 1e-4, 1.0), root = sqrt(n_v), a2 = {material["roughness"] ** 4};
        float of_f0 = {of_f0}, of_f90 = {of_f90};
        vec3 f0 = {"base.rgb" if material["metallic"] else "vec3(0.04)"}, first = f0 * of_f0 + of_f90;
        vec3 ratio = mix(f0, vec3(1.0), 1.0 / 21.0) * (1.0 - of_f0 - of_f90), later = first * ratio / (1.0 - ratio);
        base.rgb = later{"" if material["metallic"] else " + base.rgb * (1.0 - first - later)"};
        gloss = first * diffuse;"""


PBR_LIGHT = """{
    vec3 h = normalize(l + v);
    float spread = dot(n, h) * dot(n, h) * (a2 - 1.0) + 1.0, rest = 1.0 - dot(v, h), rest2 = rest * rest;
    float hidden = facing * sqrt(mix(a2, 1.0, n_v * n_v)) + n_v * sqrt(mix(a2, 1.0, facing * facing));
    gloss += arriving * mix(f0, vec3(1.0), rest2 * rest2 * rest) * (0.5 * a2 * facing / (spread * spread * hidden));
}"""


def fragment_shader(material: Table, scene: Table) -> str:
    body = [f"vec4 base = {glsl(linear(material.get('color', [1, 1, 1])))};"]
    if "texture" in material:
        body.append("base *= texture(image, surface_uv);")
    if material.get("alpha") == "mask":
        body.append("if (base.a < 0.5) discard;")
    if material["shading"] != "unlit":
        body.append(
            "vec3 n = normalize(surface_normal), gloss = vec3(0.0), l, arriving; float facing;"
        )
        body.append(f"vec3 diffuse = {radiance(scene['environment'])};")
        if material.get("double_sided"):
            body.append("if (!gl_FrontFacing) n = -n;")
        body.append(f"vec3 v = normalize({glsl(scene['camera']['eye'])} - world);")
        if material["shading"] == "pbr":
            body.append(pbr_surface(material))
        for light in scene["light"]:
            power = radiance(light)
            *xyz, w = light["position"]
            if w == 0:
                body.append(f"l = {glsl(unit(xyz))}; arriving = {power};")
            else:
                body.append(
                    f"l = {glsl(np.array(xyz) / w)} - world; arriving = {power} / dot(l, l); l = normalize(l);"
                )
            body.append("facing = max(dot(n, l), 0.0); diffuse += arriving * facing;")
            if material["shading"] == "pbr":
                body.append(PBR_LIGHT)
            if material["shading"] == "phong":
                highlight = f"pow(max(dot(n, normalize(l + v)), 0.0), {float(material['shininess'])})"
                body.append(
                    f"gloss += arriving * facing * {float(material['specular'])} * {highlight};"
                )
        body.append("base.rgb = base.rgb * diffuse + gloss;")
    body.append(
        "color = base;"
        if material.get("alpha") == "blend"
        else "color = vec4(base.rgb, 1.0);"
    )
    head = "uniform sampler2D image; in vec3 world; in vec3 surface_normal; in vec2 surface_uv; out vec4 color;"
    return head + "\nvoid main() {\n" + "\n".join(body) + "\n}"


def unit(vector: Any) -> Array:
    return np.array(vector, dtype=float) / np.linalg.norm(vector)
