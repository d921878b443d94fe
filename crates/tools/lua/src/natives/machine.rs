//! Looking at the machine and changing it.

use super::{Data, Natives};
use crate::world::Shared;
use crate::{Recorder, loan};
use backporch_core::tree::{BlockKind, RegisterId, SpaceId};
use backporch_core::{AccessKind, Clock, Computer, ControlId, Error, Event, Filter, Result};
use mlua::{BString, Lua, Table};
use std::path::PathBuf;
use std::sync::Arc;

/// The timeline keeps each event, so one counts as this many instructions of confined code.
const EVENT_COST: u64 = 1000;

const LONGEST_READ: u32 = 64 << 20;
const MOST_OUTPUTS: usize = 100_000;
const LONGEST_NAME: usize = 256;

pub fn add(natives: &Natives<'_>) -> mlua::Result<()> {
    memory(natives)?;
    controls(natives)?;
    time(natives)?;
    media(natives)
}

fn apply(lua: &Lua, shared: &Shared, event: Event) -> Result<()> {
    shared.guard.charge(lua, EVENT_COST)?;
    loan::borrow(|lender| lender.apply(event))
}

/// A cheat writes the same byte on every frame, and the timeline need not keep that.
fn write(
    lua: &Lua,
    shared: &Shared,
    (space, address): (SpaceId, u32),
    value: u8,
    on_bus: bool,
) -> Result<()> {
    let (cell, old) = loan::view(|it| (it.locate(space, address), it.peek(space, address)))?;
    if let Some(cell) = cell.filter(|_| old == value) {
        let world = shared.world();
        let mut blocks = world.subject()?.tree.blocks();
        if !on_bus || blocks.any(|it| it.id == cell.block && it.kind == BlockKind::Share) {
            return Ok(());
        }
    }
    let event = match on_bus {
        true => Event::Access(space, address, Some(value)),
        false => Event::Poke(space, address, value),
    };
    apply(lua, shared, event)
}

fn memory(natives: &Natives<'_>) -> mlua::Result<()> {
    natives.add("peek", |_, _, (space, address): (u8, u32)| {
        loan::view(|it| it.peek(SpaceId(space), address))
    })?;
    natives.add(
        "peek_all",
        |lua, shared, (space, start, count, mask): (u8, u32, u32, u32)| {
            if count > LONGEST_READ {
                return Err(Error::new("that range is too long"));
            }
            shared.guard.charge(lua, count.into())?;
            let addresses = (0..count).map(|offset| start.wrapping_add(offset) & mask);
            loan::view(|it| {
                BString::from(Vec::from_iter(
                    addresses.map(|at| it.peek(SpaceId(space), at)),
                ))
            })
        },
    )?;
    natives.add(
        "poke",
        |lua, shared, (space, address, value, on_bus): (u8, u32, u8, bool)| {
            write(lua, shared, (SpaceId(space), address), value, on_bus)
        },
    )?;
    natives.add("register", |_, _, id: u16| {
        loan::view(|it| it.register(RegisterId(id)) as i64)
    })?;
    natives.add("set_register", |lua, shared, (id, value): (u16, i64)| {
        apply(lua, shared, Event::Register(RegisterId(id), value as u64))
    })?;
    natives.add("switch_bank", |lua, shared, number: u32| {
        let event = loan::host(|host| Ok(host.machine().guide().switch_bank(number)))?;
        apply(
            lua,
            shared,
            event.ok_or(Error::new("that bank cannot be switched in"))?,
        )
    })?;
    // Each tap is a bus, its first and last addresses, and a bit for each kind of cycle.
    natives.add("set_taps", |lua, shared, taps: Vec<[u32; 4]>| {
        let mut filter = Filter::default();
        for &[space, first, last, cycles] in &taps {
            shared
                .guard
                .spend(lua, u64::from(last - first) + EVENT_COST);
            for kind in AccessKind::ALL
                .into_iter()
                .filter(|it| crate::taps::cycle(*it) & cycles != 0)
            {
                filter.allow(SpaceId(space as u8), first..=last, kind);
            }
        }
        shared.world().filter = (!taps.is_empty()).then(|| Arc::new(filter));
        Ok(())
    })
}

fn computer<T>(look: impl FnOnce(&dyn Computer) -> T) -> Result<Option<T>> {
    loan::host(|host| Ok(host.machine().computer().map(look)))
}

fn controls(natives: &Natives<'_>) -> mlua::Result<()> {
    natives.add("control", |_, shared, id: u16| {
        shared.with_inputs(|_, it| Ok(it.control(ControlId(id))))
    })?;
    natives.add("set_control", |lua, shared, (id, value): (u16, i32)| {
        apply(lua, shared, Event::Control(ControlId(id), value))
    })?;
    natives.add("hold", |_, shared, (id, value): (u16, Option<i32>)| {
        let holds = &mut shared.world().holds;
        Ok(match value {
            Some(value) => holds.insert(ControlId(id), value),
            None => holds.remove(&ControlId(id)),
        })
    })?;
    natives.add(
        "parse_control",
        |_, shared, (name, text): (String, Option<String>)| {
            let world = shared.world();
            let tree = &world.subject()?.tree;
            let control = tree.control(&name).ok_or_else(|| {
                let names: Vec<_> = tree.controls().map(|it| &*it.name).collect();
                Error::new(format!(
                    "there is no control `{name}`; there are {}",
                    names.join(", ")
                ))
            })?;
            Ok((control.id.0, control.parse(text.as_deref())?))
        },
    )?;
    natives.add("find_port", |_, shared, tag: BString| {
        Ok(shared
            .world()
            .subject()?
            .ports
            .find(&tag.to_string())
            .map(|it| it + 1))
    })?;
    natives.add("read_port", |_, shared, place: usize| {
        shared.with_inputs(|_, it| Ok(it.ports().0[place - 1].read(|id| it.control(id))))
    })?;
    natives.add("output", |_, shared, name: BString| {
        shared.with_inputs(|_, it| Ok(it.output(&name.to_string())))
    })?;
    natives.add("set_output", |_, shared, (name, value): (BString, i64)| {
        let outputs = &mut shared.world().outputs;
        if outputs.len() >= MOST_OUTPUTS || name.len() > LONGEST_NAME {
            return Err(Error::new(
                "there are too many outputs, or this one's name is too long",
            ));
        }
        Ok(outputs.insert(name.to_string(), value))
    })?;
    natives.add("type_text", |lua, shared, text: BString| {
        shared.guard.charge(lua, EVENT_COST * text.len() as u64)?;
        apply(
            lua,
            shared,
            Event::Type(text.to_string().replace("\r\n", "\n").replace('\r', "\n")),
        )
    })?;
    natives.add("tape_times", |_, _, ()| computer(|it| it.tape_times()))?;
    natives.add("is_busy", |_, _, ()| computer(|it| it.is_busy()))?;
    natives.add("screen_text", |_, _, ()| computer(|it| it.screen_text()))
}

fn time(natives: &Natives<'_>) -> mlua::Result<()> {
    natives.add("now", |_, _, ()| {
        loan::view(|it| {
            (
                it.now().clock.0,
                it.beam().frame,
                it.beam().line,
                it.beam().clock,
            )
        })
    })?;
    natives.add("ticks", |_, _, ()| {
        static START: std::sync::LazyLock<std::time::Instant> =
            std::sync::LazyLock::new(std::time::Instant::now);
        Ok(START.elapsed().as_nanos() as i64 + 1)
    })?;
    natives.add("reset", |lua, shared, is_hard: bool| {
        apply(
            lua,
            shared,
            if is_hard {
                Event::PowerCycle
            } else {
                Event::Reset
            },
        )?;
        shared.world().was_reset = false;
        Ok(())
    })?;
    natives.add("state", |_, _, ()| {
        loan::host(|host| Ok(BString::from(host.state())))
    })?;
    natives.add("load_state", |_, _, file: BString| {
        loan::host(|host| host.load_state(&file))
    })?;
    natives.add("seek", |_, _, frame: u64| {
        loan::host(|host| host.seek(frame))
    })?;
    natives.add("fault", |_, _, ()| {
        loan::host(|host| Ok(host.machine().fault()))
    })?;
    natives.add("wish", |_, shared, wishes: Table| {
        let read = || {
            Ok(crate::Wishes {
                exits: wishes.get("exits")?,
                is_paused: wishes.get("is_paused")?,
                has_failed: wishes.get("has_failed")?,
                is_adrift: wishes.get("is_adrift")?,
                is_stuck: wishes.get("is_stuck")?,
                is_in_menu: wishes.get("is_in_menu")?,
                speed: wishes.get("speed")?,
                volume: wishes.get("volume")?,
                alarm: wishes
                    .get::<Option<u64>>("alarm")?
                    .map_or(Clock::NEVER, Clock),
            })
        };
        let wishes = read().map_err(crate::scripts::plain)?;
        shared.world().wishes = wishes;
        Ok(())
    })?;
    natives.add("symbols", |_, shared, ()| {
        let symbols = super::debugger::symbols(shared)?.into_iter().rev();
        Ok(Data(
            symbols
                .map(|(name, value)| (name, serde_json::Value::from(value)))
                .collect(),
        ))
    })
}

fn media(natives: &Natives<'_>) -> mlua::Result<()> {
    natives.add("mount", |_, _, (slot, path): (String, Option<PathBuf>)| {
        loan::host(|host| host.mount(&slot, path.as_deref()))
    })?;
    natives.add("samples", |_, _, ()| {
        let bytes =
            |samples: &[i16]| Vec::from_iter(samples.iter().flat_map(|it| it.to_ne_bytes()));
        loan::host(|host| Ok(BString::from(bytes(host.samples()))))
    })?;
    natives.add("record", |_, _, (kind, path): (String, Option<PathBuf>)| {
        let recorder = match kind.as_str() {
            "wav" => Recorder::Wav,
            "mng" => Recorder::Mng,
            _ => Recorder::Avi,
        };
        path.as_deref()
            .map_or(Ok(()), backporch_files::make_folder_for)?;
        loan::host(|host| host.record(recorder, path.as_deref()))
    })
}
