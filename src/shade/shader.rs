//! The stages, in order.

use super::environment::{EnvironmentLight, EnvironmentSampler, Spread};
use super::interpolate::{self, Needs, SurfacePoint};
use super::lights::{self, Arriving};
use super::maps::MapSampler;
use super::output::{Output, blacken};
use super::pbr::{self, Inputs, Pbr};
use super::phong::Phong;
use super::shadow::Shadowing;
use super::tonemap::BRIGHTEST;
use super::{Lighting, Surface, matte, normals, strokes, wireframe};
use crate::color::Color;
use crate::scene::{Alpha, Instance, Map, MeshBuilder, Shading};
use crate::simd::{F32, Rgba, Simd, V3, unroll};
use crate::tiles::{Colors, Fragments, SPAN};

/// One thread's working memory: what each stage has found for the current span.
#[derive(Default)]
pub struct Shader<S: Simd> {
    /// How many registers of each array are in use.
    count: usize,
    points: [SurfacePoint<S>; SPAN],
    /// Memory for the triangles of the lines and points that the span sees.
    strokes: Option<Box<MeshBuilder>>,
    maps: MapSampler<S>,
    /// The base colour, and later the light that leaves the surface.
    colors: [Rgba<S>; SPAN],
    normals: [V3<S>; SPAN],
    positions: [V3<S>; SPAN],
    /// The share of the environment's light that gets in.
    openness: [F32<S>; SPAN],
    arriving: [Arriving<S>; SPAN],
    shadowing: Shadowing<S>,
    sampler: EnvironmentSampler<S>,
    phong: Phong<S>,
    pbr: Pbr<S>,
}

impl<S: Simd> Shader<S> {
    pub fn run(
        &mut self,
        output: Output,
        surface: &Surface<'_>,
        lighting: &Lighting,
        fragments: &mut Fragments,
        out: &mut Colors,
    ) {
        if fragments.count() == 0 {
            return;
        }
        let is_blank = output.is_black(surface, lighting);
        if is_blank && surface.material.alpha != Alpha::Blend && lighting.wireframe.is_none() {
            self.count = fragments.registers();
            blacken(&mut self.colors);
            return self.store(output, surface, lighting, out);
        }
        let is_lit = output.is_color() && !is_blank && surface.shading != Shading::Unlit;
        let needs = Needs {
            slopes: surface.has_maps || lighting.wireframe.is_some(),
            position: surface.is_projective
                || is_lit && (lighting.shadows.is_some() || surface.material.has_volume())
                || is_lit && lighting.lamps.iter().any(lights::Lamp::needs_position),
        };
        // Such a point or feature line is one colour all over, so its triangles need not be rebuilt.
        let is_flat_point = surface.instance.is_stroke()
            && (surface.mesh.lines.is_empty() || surface.instance.id == Instance::NO_OBJECT)
            && !(is_lit || needs.slopes || output == Output::Normal);
        let mut rebuilt = None;
        if surface.instance.is_stroke() && !is_flat_point {
            let mut mesh = self.strokes.take().unwrap_or_default();
            strokes::rebuild(surface, fragments, &mut mesh);
            rebuilt = Some(mesh);
        }
        let surface = match &rebuilt {
            Some(mesh) => &Surface { mesh, ..*surface },
            None => surface,
        };
        fragments.pad();
        self.count = fragments.registers();
        let points = &mut self.points[..self.count];
        if is_flat_point {
            interpolate::locate_points(surface, fragments, points);
        } else {
            interpolate::locate(surface, &lighting.lens.viewport, needs, fragments, points);
        }
        self.maps.start(lighting.filter);
        match output {
            Output::Color | Output::Light | Output::Display => {
                self.color(output, surface, lighting, needs);
            }
            Output::Base => self.mask(surface, lighting),
            Output::OpaqueBase => self.base_color(surface),
            Output::Normal => self.find_normals(surface, lighting),
        }
        self.store(output, surface, lighting, out);
        if rebuilt.is_some() {
            self.strokes = rebuilt;
        }
    }

    fn color(&mut self, output: Output, surface: &Surface<'_>, lighting: &Lighting, needs: Needs) {
        self.base_color(surface);
        if output.is_black(surface, lighting) {
            blacken(&mut self.colors);
        } else if surface.shading != Shading::Unlit {
            let matte = lighting.is_matte.then(|| {
                matte::fade(&mut self.colors[..self.count]);
                Surface { shading: Shading::Lambert, ..*surface }
            });
            let surface = matte.as_ref().unwrap_or(surface);
            self.find_normals(surface, lighting);
            self.occlude(surface);
            if needs.position {
                lights::positions(surface, &self.points[..self.count], &mut self.positions);
            }
            if let Some(shadows) = &lighting.shadows {
                self.shadowing.receive(
                    shadows,
                    surface,
                    &self.points[..self.count],
                    &self.positions,
                );
            }
            if let Some(shadows) = &lighting.beam_shadows {
                let (receivers, baked) = (&self.shadowing.receivers[..self.count], &self.openness);
                self.sampler.occlusion.receive(shadows, lighting.origin, receivers, baked);
            }
            if surface.shading.is_physical() {
                self.light_pbr(surface, lighting);
            } else {
                self.light_phong(surface, lighting);
            }
            self.finish(output, surface, lighting);
        } else if surface.material.emits_unlit {
            self.emit(surface);
        }
        if let Some(ink) = lighting.wireframe
            && surface.instance.id != Instance::NO_OBJECT
        {
            let ink =
                if output == Output::Light { Color { a: ink.a, ..Color::BLACK } } else { ink };
            wireframe::draw_edges(
                ink,
                lighting.supersample,
                &self.points[..self.count],
                &mut self.colors,
            );
        }
    }

    /// Turns the light that leaves a surface into the output.
    fn finish(&mut self, output: Output, surface: &Surface<'_>, lighting: &Lighting) {
        let colors = &mut self.colors[..self.count];
        match output {
            Output::Light => return,
            Output::Display => blacken(colors),
            _ => lighting.tone_mapper.apply(colors, surface.shading.is_physical()),
        }
        if lighting.shows_through(surface) {
            self.pbr.show_scenery(surface.material.alpha, colors);
        }
    }

    /// The base colour, with the alpha that a mask tests.
    fn mask(&mut self, surface: &Surface<'_>, lighting: &Lighting) {
        self.base_color(surface);
        if surface.material.cuts_out_glass {
            let (lens, points) = (&lighting.lens, &self.points[..self.count]);
            let inputs = Inputs { surface, lens, points, maps: &mut self.maps };
            pbr::cut_out_glass(inputs, &mut self.colors[..self.count]);
        }
    }

    /// Colour x texture x vertex colour, through the colour matrix.
    fn base_color(&mut self, surface: &Surface<'_>) {
        let (material, points) = (surface.material, &self.points[..self.count]);
        let (maps, colors) = (&mut self.maps, &mut self.colors[..self.count]);
        S::vectorize(
            #[inline(always)]
            move || {
                let own = <[f32; 4]>::from(material.color);
                match &material.texture {
                    None => colors.fill(unroll!(i in 4 => F32::splat(own[i]))),
                    Some(map) => {
                        for (color, texel) in
                            colors.iter_mut().zip(maps.sample(surface, map, points).0)
                        {
                            *color = unroll!(i in 4 => texel[i] * own[i]);
                        }
                    }
                }
                if let Some(map) = &material.alpha_map {
                    for (color, texel) in colors.iter_mut().zip(maps.sample(surface, map, points).0)
                    {
                        color[3] *= texel[0];
                    }
                }
                if !surface.mesh.colors.is_empty() {
                    for (color, point) in colors.iter_mut().zip(points) {
                        let tints = point.corners.fetch(&surface.mesh.colors);
                        *color = unroll!(i in 4 => color[i] * point.interpolate(tints[i]));
                    }
                }
                if let Some(rows) = &material.color_matrix {
                    for color in colors {
                        *color = unroll!(i in 4 => V3::from(*color).dot4(color[3], &rows[i]));
                    }
                }
            },
        );
    }

    fn find_normals(&mut self, surface: &Surface<'_>, lighting: &Lighting) {
        let (material, points) = (surface.material, &self.points[..self.count]);
        normals::interpolate(surface, &lighting.lens, points, &mut self.normals);
        if let Some(map) = &material.normal_map {
            let sampled = self.maps.sample(surface, map, points);
            normals::bump(surface, points, sampled, material.normal_scale, &mut self.normals);
        }
    }

    fn occlude(&mut self, surface: &Surface<'_>) {
        let (material, points) = (surface.material, &self.points[..self.count]);
        let texels =
            material.occlusion_map.as_ref().map(|map| self.maps.sample(surface, map, points).0);
        let openness = &mut self.openness;
        S::vectorize(
            #[inline(always)]
            move || {
                openness.fill(F32::splat(1.0));
                for (open, texel) in openness.iter_mut().zip(texels.unwrap_or_default()) {
                    *open = open.lerp(texel[0], material.occlusion_strength);
                }
            },
        );
    }

    fn light_phong(&mut self, surface: &Surface<'_>, lighting: &Lighting) {
        let glossy = Some(surface.material).filter(|_| surface.shading == Shading::Phong);
        let ambient = lighting.ambient.filter(|_| lighting.beam_shadows.is_none());
        self.phong.start(
            glossy,
            &lighting.lens,
            ambient.unwrap_or_default(),
            &self.points[..self.count],
            &self.openness,
        );
        if ambient.is_none() {
            let even = lighting.ambient.map(EnvironmentLight::even);
            let environment = even.as_ref().unwrap_or(&lighting.environment);
            let normals = &self.normals[..self.count];
            let gathered = self.sampler.gather(environment, normals, Spread::Matte);
            self.phong.add_environment(gathered, &self.openness);
        }
        for (index, lamp) in lighting.lamps.iter().enumerate() {
            self.receive_light(lighting, index);
            self.phong.add(lamp, &self.arriving[..self.count], &self.normals);
        }
        self.phong.reflect(&mut self.colors[..self.count]);
        self.emit(surface);
    }

    fn light_pbr(&mut self, surface: &Surface<'_>, lighting: &Lighting) {
        let (lens, points) = (&lighting.lens, &self.points[..self.count]);
        let inputs = Inputs { surface, lens, points, maps: &mut self.maps };
        self.pbr.start(inputs, &self.colors, &self.normals);
        self.pbr.add_environment(
            &lighting.environment,
            &mut self.sampler,
            &self.openness[..self.count],
        );
        for (index, lamp) in lighting.real_lamps().iter().enumerate() {
            self.receive_light(lighting, index);
            self.pbr.add(lamp, &self.arriving[..self.count]);
        }
        if surface.material.is_lit_from_behind() {
            self.light_from_behind(surface, lighting);
        }
        self.pbr.reflect(&mut self.colors[..self.count]);
        self.emit(surface);
        self.pbr.cover(&mut self.colors[..self.count]);
    }

    /// Adds the light that comes through the surface, whose far side has shadows of its own.
    fn light_from_behind(&mut self, surface: &Surface<'_>, lighting: &Lighting) {
        if let Some(shadows) = &lighting.shadows {
            let points = &mut self.points[..self.count];
            interpolate::turn_round(points);
            self.shadowing.receive(shadows, surface, points, &self.positions);
            interpolate::turn_round(points);
        }
        for (index, lamp) in lighting.real_lamps().iter().enumerate() {
            self.receive_light(lighting, index);
            self.pbr.add_from_behind(lamp, &self.arriving[..self.count]);
        }
        let Some(scenery) = &lighting.scenery else { return };
        if let Some(shadows) = &lighting.beam_shadows
            && surface.material.has_volume()
        {
            let (receivers, baked) = (&self.shadowing.receivers[..self.count], &self.openness);
            self.sampler.occlusion.receive(shadows, lighting.origin, receivers, baked);
        }
        self.pbr.add_scenery(
            (scenery, surface.material),
            (&lighting.environment, &mut self.sampler),
            &lighting.lens.viewport,
            (&self.points[..self.count], &self.positions),
        );
    }

    /// Finds what arrives from one lamp, past whatever is in the way.
    fn receive_light(&mut self, lighting: &Lighting, lamp: usize) {
        lighting.lamps[lamp].shine(&self.positions[..self.count], &mut self.arriving);
        if lighting.is_studio && lighting.beam_shadows.is_some() {
            self.sampler.occlusion.dim_sun(&mut self.arriving[..self.count]);
        } else if let Some(shadows) = &lighting.shadows {
            self.shadowing.dim(shadows, lamp, &mut self.arriving[..self.count]);
        }
    }

    fn emit(&mut self, surface: &Surface<'_>) {
        let (glow, points) = (surface.material.emissive.rgb(), &self.points[..self.count]);
        if glow == Color::BLACK.rgb() {
            return;
        }
        let map: Option<&Map> = surface.material.emissive_map.as_ref();
        let texels = map.map(|map| self.maps.sample(surface, map, points).0);
        let colors = &mut self.colors[..self.count];
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, color) in colors.iter_mut().enumerate() {
                    let tint =
                        if let Some(texels) = texels { V3::from(texels[i]) } else { V3::from(1.0) };
                    [color[0], color[1], color[2]] = tint.mul_add(glow, *color).0;
                }
            },
        );
    }

    fn store(&self, output: Output, surface: &Surface<'_>, lighting: &Lighting, out: &mut Colors) {
        let has_opacity = surface.material.alpha == Alpha::Blend
            || output != Output::Light && lighting.shows_through(surface);
        let is_opaque = output == Output::OpaqueBase || output.is_color() && !has_opacity;
        let least_alpha = if is_opaque { 1.0 } else { 0.0 };
        let brightest = if output == Output::Light { BRIGHTEST } else { 1.0 };
        S::vectorize(
            #[inline(always)]
            move || {
                for (index, (color, normal)) in
                    (0..self.count).zip(self.colors.iter().zip(&self.normals))
                {
                    let [x, y, z] = if output == Output::Normal {
                        normal.0
                    } else {
                        V3::from(*color).clamp(0.0, brightest).0
                    };
                    out.set_register(index, [x, y, z, color[3].clamp(least_alpha, 1.0)]);
                }
            },
        );
    }
}
