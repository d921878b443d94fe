//! Layouts, their scripts and their images.

use super::text::block;
use super::{Desk, fuzz, mutation, turn};
use crate::debugger::LIVES;

const PARTS: &str = r#"<mamelayout version="2"><param name="n" value="3"/>
<element name="a" defstate="1"><rect state="1"><color red="0.5" alpha="0.5"/></rect><disk statemask="2"/></element>
<element name="b"><text string="~n~ x" align="1"><bounds left="0" top="0" right="3" bottom="1"/></text><led7seg/><led16segsc/></element>
<element name="c"><simplecounter digits="2" maxstate="9"/><dotmatrix/><reel symbollist="a,b" numsymbolsvisible="2" stateoffset="1"/></element>
<group name="g"><bounds width="4" height="2"/><element ref="a" inputtag="SWB" inputmask="0x01"><bounds xc="1" yc="1" width="1" height="1"/></element></group>
<view name="v"><bounds x="0" y="0" width="8" height="3"/><screen index="0"><bounds width="4" height="3"/><orientation rotate="90"/></screen>
<repeat count="3"><param name="i" start="0" increment="1" lshift="0"/><group ref="g"><bounds x="~i~" width="1" height="1"/></group></repeat>
<collection name="k" visible="yes"><element ref="b" blend="add"><animate name="x" mask="3"/><bounds state="0" x="4" width="2" height="1"/>
<bounds state="2" x="5" width="2" height="1"/><xscroll size="0.5" min="0" max="9" wrap="yes"/></element></collection>
<element ref="c"><bounds x="6" y="1" width="1" height="2"/><color green="0.5"/></element></view></mamelayout>"#;

/// The tags of older files, and what the other leaves out.
const LAYERS: &str = r#"<?xml version="1.0"?><!DOCTYPE mamelayout [<!ENTITY half "0.5">]><mamelayout version="2">
<element name="a"><image file="a.png" alphafile="a.png"><bounds x="1" width="2" height="3"/><color alpha="&half;"/></image>
<image><data><![CDATA[<svg width="4" height="2" viewBox="0 0 8 4"><g opacity="0.5" transform="rotate(10)">
<path d="M0 0 L8 4 Q1 2 3 0 z" stroke="red" stroke-width="1"/><circle r="2"/></g></svg>]]></data></image></element>
<element name="b" defstate="3"><reel symbollist="x:a.png,y" beltreel="1" reelreversed="1"/><led14seg invert="1"/>
<dotmatrix5dot><bounds state="0" width="1"/><bounds state="4" width="2"/><color state="1" red="0"/><color state="9"/></dotmatrix5dot></element>
<repeat count="2"><param name="k" start="0.5" increment="0.25"/><param name="m" start="$10" rshift="1"/>
<group name="g~m~"><screen tag=":screen" blend="add"><bounds width="~scr0physicalxaspect~" height="3"/></screen></group></repeat>
<view name="v"><group ref="g8"><orientation swapxy="yes" flipx="yes"/><color blue="~k~"/></group>
<backdrop element="a"><bounds left="0" top="0" right="4" bottom="4"/></backdrop><overlay element="a"/>
<bezel element="b" name="lines" id="i"><bounds x="3" width="2" height="2"/><yscroll inputtag="SWB" mask="0xc0" size="0.3"/></bezel>
<cpanel element="b" inputtag="SWB" inputmask="0x0b" inputraw="yes" blend="multiply"/></view>
<script>local item = file.views["v"].items["i"]
item:set_bounds_callback(function() return emu.render_bounds(0.1, 0.2, 0.8, 1) end)
item:set_color_callback(function() return emu.render_color(1, 0.5, 1, 0) end)
item:set_scroll_size_x_callback(function() return 0.5 end) item:set_scroll_pos_x_callback(function() return 2 end)
item:set_element_state_callback(function() return 7 end) item:set_animation_state_callback(function() return 2 end)
</script></mamelayout>"#;

const LINE: &str = "game.4k --headless --frames 1 --layout a.lay --screenshot b.png";

/// A layout of one component.
pub fn showing(component: &str) -> String {
    format!(
        "<mamelayout version='2'><element name='a'>{component}</element>\
         <view name='v'><screen index='0'/><element ref='a'/></view></mamelayout>"
    )
}

/// With a program, and a picture of it.
fn desk() -> Desk {
    let desk = Desk::plain();
    desk.put("game.4k", LIVES);
    desk.run("game.4k --headless --frames 1 --screenshot-raw a.png");
    desk
}

#[test]
fn layouts_and_their_scripts() {
    let (desk, manual) = (
        desk(),
        block(include_str!("../../../docs/layouts.md"), "xml"),
    );
    let samples = [PARTS, LAYERS, PARTS, LAYERS, manual];
    for sample in &samples[2..] {
        desk.put("a.lay", sample);
        assert!(
            desk.survive(LINE) && desk.get("stderr").is_empty(),
            "{}",
            desk.text("stderr")
        );
    }
    fuzz(40, |seed, random| {
        desk.put(
            "a.lay",
            mutation::of_text(turn::<&str>(&samples, seed), random),
        );
        desk.survive(LINE)
    });
}

#[test]
fn an_image_that_is_damaged_is_at_worst_left_out() {
    let desk = desk();
    // Two pixels by two, with no checksum to catch the damage.
    let header = [70, 0, 54, 40, 2, 2, 24 << 16 | 1];
    let fields = [&header[..], &[0, 16, 0, 0, 0, 0], &[9; 4]].concat();
    let samples = [
        desk.get("a.png"),
        [b"BM".into(), super::samples::longs(&fields)].concat(),
    ];
    desk.put("a.lay", showing("<image file='image'/>"));
    let is_drawn = |image: &[u8]| {
        desk.put("image", image);
        assert!(desk.survive(LINE));
        desk.get("stderr").is_empty()
    };
    assert!(
        samples.iter().all(|it| is_drawn(it)),
        "{}",
        desk.text("stderr")
    );
    fuzz(30, |seed, random| {
        is_drawn(&mutation::of_bytes(turn::<Vec<u8>>(&samples, seed), random))
    });
}
