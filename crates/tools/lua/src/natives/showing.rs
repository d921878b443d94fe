//! The picture, what is drawn over it, and the layout around it. Views and items count from 1.

use super::{Data, Natives};
use crate::loan;
use crate::scripts::plain;
use crate::world::Shared;
use backporch_core::{Error, Picture, Result, Rgb, Screen};
use backporch_layout::{
    Artwork, Bounds, Colour, Item, Mark, Overrides, Scene, Shape, Texture, View,
};
use mlua::{BString, Table};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::sync::Arc;

/// More than this on one frame is left out.
const MOST_MARKS: usize = 100_000;
const LONGEST_TEXT: usize = 4096;

/// Drawing takes time that Lua does not count: about this many instructions, to cover the picture.
const COVERING_COST: f32 = 50_000.0;

pub fn add(natives: &Natives<'_>) -> mlua::Result<()> {
    picture(natives)?;
    drawing(natives)?;
    layout(natives)
}

fn packed([red, green, blue]: Rgb) -> u32 {
    u32::from_be_bytes([0xff, red, green, blue])
}

fn bytes(pixels: impl Iterator<Item = Rgb>) -> BString {
    Vec::from_iter(pixels.flat_map(|it| packed(it).to_ne_bytes())).into()
}

/// Looks at the colours of the part of the picture that a television shows.
fn visible<T>(
    shared: &Shared,
    look: impl FnOnce(&Screen, &dyn Fn(usize, usize) -> Rgb) -> T,
) -> Result<T> {
    let screen = shared.world().subject()?.signal.screen.clone();
    let colour = |picture: &Picture, x: usize, y: usize| {
        let row = picture.row(screen.visible.top + y);
        screen.palette[usize::from(row.map_or(0, |row| row[screen.visible.left + x]))]
    };
    loan::host(|host| Ok(look(&screen, &|x, y| colour(host.picture(), x, y))))
}

/// A snapshot is of the screen alone, unless it is of the view and there is a layout.
fn snapshot_scene(shared: &Shared, of_view: bool) -> Result<Option<Scene>> {
    shared.with_inputs(|world, inputs| {
        (of_view && world.has_art())
            .then(|| world.scene(inputs))
            .transpose()
    })
}

fn picture(natives: &Natives<'_>) -> mlua::Result<()> {
    natives.add("pixel", |_, shared, (x, y): (usize, usize)| {
        visible(shared, |screen, colour| {
            let is_inside = x < screen.visible.width && y < screen.visible.height;
            if is_inside { packed(colour(x, y)) } else { 0 }
        })
    })?;
    natives.add("pixels", |lua, shared, ()| {
        shared.guard.charge(lua, COVERING_COST as u64)?;
        visible(shared, |screen, colour| {
            let (width, height) = (screen.visible.width, screen.visible.height);
            bytes((0..width * height).map(|place| colour(place % width, place / width)))
        })
    })?;
    natives.add("pen", |_, shared, pen: u8| {
        Ok(packed(
            shared.world().subject()?.signal.screen.palette[usize::from(pen)],
        ))
    })?;
    natives.add("snapshot_pixels", |lua, shared, ()| {
        shared.guard.charge(lua, 20 * COVERING_COST as u64)?;
        let scene = snapshot_scene(shared, true)?;
        let (width, pixels) = loan::host(|host| Ok(host.screenshot(scene.as_ref())))?;
        Ok((
            width,
            pixels.len() / width.max(1),
            bytes(pixels.into_iter()),
        ))
    })?;
    natives.add("snapshot", |_, shared, (path, of_view): (PathBuf, bool)| {
        let scene = snapshot_scene(shared, of_view)?;
        let file = loan::host(|host| Ok(host.screenshot_file(scene.as_ref())))?;
        backporch_files::make_folder_for(&path)?;
        backporch_files::write(&path, &file)
    })
}

/// Whether it is over everything, its kind, its bounds, its ink and its paper, and then its text
/// and anchor, or its pixels and their width.
type Drawing = (
    bool,
    String,
    [f32; 4],
    i64,
    i64,
    Option<BString>,
    Option<f32>,
);

fn drawing(natives: &Natives<'_>) -> mlua::Result<()> {
    natives.add(
        "draw",
        |lua, shared, (on_top, kind, edges, ink, paper, content, number): Drawing| {
            let bounds = Bounds::new(edges.map(|it| {
                if it.is_nan() {
                    0.0
                } else {
                    it.clamp(-1.0, 2.0)
                }
            }));
            let (content, number) = (content.unwrap_or_default(), number.unwrap_or_default());
            let area = (bounds.width() * bounds.height()).abs();
            shared.guard.charge(
                lua,
                (area * COVERING_COST) as u64 + 200 + 200 * content.len() as u64,
            )?;
            let shape = match kind.as_str() {
                "box" => Shape::Box,
                "line" => Shape::Line,
                "text" => Shape::Text(
                    content.to_string().chars().take(LONGEST_TEXT).collect(),
                    number,
                ),
                _ => Shape::Picture(Arc::new(Texture {
                    width: number as usize,
                    pixels: content
                        .as_chunks()
                        .0
                        .iter()
                        .map(|it| u32::from_ne_bytes(*it))
                        .collect(),
                })),
            };
            let [ink, paper] = [ink, paper].map(|colour| Colour::from_argb(colour as u32));
            let marks = &mut shared.world().marks[usize::from(on_top)];
            if marks.len() < MOST_MARKS {
                marks.push(Mark {
                    shape,
                    bounds,
                    ink,
                    paper,
                });
            }
            Ok(())
        },
    )?;
    natives.add("is_blank", |_, shared, on_top: bool| {
        Ok(shared.world().marks[usize::from(on_top)].is_empty())
    })?;
    natives.add("text_width", |lua, shared, text: BString| {
        shared.guard.charge(lua, 20 * text.len() as u64)?;
        Ok(backporch_layout::text_width(&text.to_string()))
    })
}

fn change<T>(shared: &Shared, change: impl FnOnce(&mut Artwork) -> T) -> Result<T> {
    let artwork = &mut shared.world().artwork;
    artwork
        .as_mut()
        .map(change)
        .ok_or(Error::new("no program has been loaded"))
}

fn overrides(given: &Table) -> mlua::Result<Overrides> {
    Ok(Overrides {
        unbound_state: given.get("unbound_state")?,
        state: given.get("element_state")?,
        animation: given.get("animation_state")?,
        bounds: given.get::<Option<_>>("bounds")?.map(Bounds::new),
        colour: given.get::<Option<_>>("color")?.map(Colour),
        scroll_size: [given.get("scroll_size_x")?, given.get("scroll_size_y")?],
        scroll_position: [given.get("scroll_pos_x")?, given.get("scroll_pos_y")?],
    })
}

fn layout(natives: &Natives<'_>) -> mlua::Result<()> {
    natives.add("layout", |_, shared, ()| {
        let layout = shared.world().artwork()?.layout.clone();
        let view = |it: &View| {
            let collections = it.collections.iter().map(|it| &*it.0);
            json!({ "name": it.name, "collections": Value::from_iter(collections) })
        };
        let scripts = layout.scripts.iter().map(|it| {
            json!({ "file": it.file, "text": it.text, "first": it.views.start + 1, "last": it.views.end })
        });
        let views = Value::from_iter(layout.views.iter().map(view));
        Ok(Data(json!({ "views": views, "scripts": Value::from_iter(scripts) })))
    })?;
    natives.add("items", |_, shared, view: usize| {
        let item = |it: &Item| {
            let (animated, is_screen) = (it.is_animated(), it.element.is_none());
            json!({ "id": it.id, "is_screen": is_screen, "animated": animated, "wraps": it.wraps(), "modes": it.modes() })
        };
        change(shared, |it| Data(it.layout.views[view - 1].items.iter().map(item).collect()))
    })?;
    natives.add(
        "view",
        |_, shared, (view, shown): (Option<usize>, Option<u32>)| {
            change(shared, |artwork| {
                artwork.view = view.map_or(artwork.view, |it| it - 1);
                shown.into_iter().for_each(|shown| artwork.show(shown));
                (artwork.view + 1, artwork.shown(artwork.view))
            })
        },
    )?;
    natives.add("view_bounds", |_, shared, view: usize| {
        change(shared, |it| it.bounds(view - 1).edges())
    })?;
    natives.add("pose", |_, shared, (view, item): (usize, usize)| {
        let pose = shared
            .with_inputs(|world, inputs| Ok(world.artwork()?.pose(view - 1, item - 1, inputs)))?;
        Ok(Data(json!({
            "element_state": pose.state,
            "animation_state": pose.animation,
            "bounds": pose.bounds.edges(),
            "color": pose.colour.0,
            "scroll_size_x": pose.scroll_size[0],
            "scroll_size_y": pose.scroll_size[1],
            "scroll_pos_x": pose.scroll_position[0],
            "scroll_pos_y": pose.scroll_position[1],
        })))
    })?;
    natives.add(
        "override",
        |_, shared, (view, item, given): (usize, usize, Table)| {
            let given = overrides(&given).map_err(plain)?;
            change(shared, |it| {
                _ = it.overrides.insert((view - 1, item - 1), given)
            })
        },
    )?;
    natives.add("control_at", |_, shared, (x, y): (f32, f32)| {
        shared.with_inputs(|world, inputs| {
            Ok(world
                .artwork()?
                .control_at([x, y], inputs)
                .map(|it| it.id.0))
        })
    })
}
