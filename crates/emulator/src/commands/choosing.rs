//! Showing and changing the settings, the keys and the cheats.

use super::{Desk, Entry, Lines, command, or_else};
use crate::Emulator;
use crate::emulator::Preferences;
use crate::player::Layout;
use crate::settings::{Cheat, Choices, Level, Setting};
use backporch_core::{Error, Result};
use backporch_debugger::Given;

pub const COMMANDS: &[Entry] = &[
    command(
        "settings",
        "[SETTING]",
        "List the settings with the level that each comes from, or those that start so. With a control's name, list its own",
        list,
    ),
    command(
        "set",
        "SETTING,VALUE,[LEVEL]",
        "Change a setting: `volume`, an option such as `region`, or a control's such as `p1.fire.autofire`. A LEVEL is `general`, `system` or `game`. Without one, an option is for this program, a control for this system, and the rest for every program",
        |desk, given| {
            let setting = find(desk, given.at(0))?;
            set(desk, &[setting], Some(given.at(1)), given.get(2))
        },
    ),
    command(
        "unset",
        "SETTING,[LEVEL]",
        "Take a setting, or all of a control's, out of a level or out of the narrowest that has it",
        unset,
    ),
    command(
        "bindings",
        "[CONTROL]",
        "List the keys and buttons for each control, or for those that start so",
        bindings,
    ),
    command(
        "bind",
        "CONTROL,KEYS,[LEVEL]",
        "Give a control other keys, such as `Space or Pad1.South`. A knob takes an axis, and its keys are `CONTROL.less` and `CONTROL.more`",
        |desk, given| {
            let setting = parts(desk, given.at(0), &["keys", "axis"])?;
            set(desk, &setting, Some(given.at(1)), given.get(2))
        },
    ),
    command(
        "unbind",
        "CONTROL,[LEVEL]",
        "Leave a control with no key. `unset CONTROL` gives it the usual ones",
        |desk, given| {
            let settings = parts(desk, given.at(0), &["keys", "less", "more"])?;
            set(desk, &settings, Some(""), given.get(1))
        },
    ),
    command(
        "keyboard",
        "[typing|games]",
        "Have a computer's keys type what is on them, or suit games",
        keyboard,
    ),
    command(
        "addcheat",
        "CODE,[TEXT]",
        "Use one of Stella's cheat codes, and keep it for this program with what it does",
        add_cheat,
    ),
    command(
        "cheats",
        "[on|off|remove],[CODE]",
        "List the codes that are kept, or enable, disable or remove one or all",
        cheats,
    ),
];

pub fn completions(emulator: &Emulator, preferences: &Preferences) -> Vec<(String, Vec<String>)> {
    let all = every_setting(emulator, preferences);
    let bound = preferences.bindings(emulator).into_iter();
    let bound: Vec<_> = bound.flat_map(|it| [it.target(), it.name]).collect();
    let cheats = preferences.choices(emulator).cheats.into_iter();
    let mut lists = vec![
        ("SETTING".into(), all.iter().map(Setting::name).collect()),
        ("LEVEL".into(), Level::ALL.map(|it| it.name().into()).into()),
        ("CODE".into(), cheats.map(|it| it.code).collect()),
        (
            "KEYS".into(),
            crate::Key::all().map(|it| it.name()).collect(),
        ),
    ];
    for name in ["bind", "unbind", "bindings"] {
        lists.push((format!("{name} CONTROL"), bound.clone()));
    }
    lists.extend(all.iter().map(|it| (it.name(), it.values())));
    lists
}

fn every_setting(emulator: &Emulator, preferences: &Preferences) -> Vec<Setting> {
    Setting::all(emulator.program().system, &preferences.bindings(emulator))
}

fn unknown(name: &str) -> Error {
    Error::misuse(format!("there is no setting `{name}`"))
        .with_hint("`settings` lists them, and `bindings` the controls")
}

fn find(desk: &Desk<'_>, name: &str) -> Result<Setting> {
    let mut all = every_setting(desk.emulator, desk.preferences).into_iter();
    all.find(|it| it.name().eq_ignore_ascii_case(name))
        .ok_or_else(|| unknown(name))
}

/// A control's setting that is named in full, or those of some parts that the control has.
fn parts(desk: &Desk<'_>, name: &str, wanted: &[&str]) -> Result<Vec<Setting>> {
    let mut all = every_setting(desk.emulator, desk.preferences);
    all.retain(|setting| match setting.part() {
        Some((control, part)) if control.eq_ignore_ascii_case(name) => wanted.contains(&part),
        Some((_, "keys" | "less" | "more")) => setting.name().eq_ignore_ascii_case(name),
        _ => false,
    });
    match all.is_empty() {
        true => Err(Error::misuse(format!("there is no control `{name}`"))
            .with_hint("`bindings` lists them")),
        false => Ok(all),
    }
}

/// What a setting has been given, and the narrowest level that gives it anything.
fn chosen(desk: &Desk<'_>, setting: &Setting) -> Option<(String, Level)> {
    let subject = desk.preferences.subject(desk.emulator);
    Level::ALL.into_iter().rev().find_map(|level| {
        let choices = desk.preferences.settings().level(level, &subject)?;
        Some((setting.get(choices)?, level))
    })
}

fn line(desk: &Desk<'_>, setting: &Setting) -> String {
    let (emulator, chosen) = (&*desk.emulator, chosen(desk, setting));
    let source = chosen.as_ref().map_or("usual", |it| it.1.name());
    let value = chosen.map(|it| it.0).unwrap_or_else(|| {
        let mut bindings = desk.preferences.bindings(emulator).into_iter();
        let keys = bindings.find(|it| it.setting() == setting.name());
        keys.map_or(setting.usual().into(), |it| it.keys.to_string())
    });
    let remark = match setting {
        Setting::Option(spec) => {
            let given = |options: &backporch_core::Options| match options.contains(spec.key) {
                true => options.get(spec.key).unwrap_or("auto").to_owned(),
                false => spec.values[0].into(),
            };
            match given(&emulator.program().setup.options) {
                now if now == value => String::new(),
                now if desk.request.options.contains(spec.key) => format!("; --set made it {now}"),
                now => format!("; it is {now} until `reopen`"),
            }
        }
        _ => String::new(),
    };
    let value = if value.is_empty() { "nothing" } else { &value };
    format!("{:20} {value:10} ({source}{remark})", setting.name())
}

fn starts(name: &str, start: &str) -> bool {
    name.starts_with(&start.to_lowercase())
}

fn list(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let mut all = every_setting(desk.emulator, desk.preferences);
    all.retain(|it| match given.get(0) {
        Some(start) => starts(&it.name(), start),
        None => it.part().is_none() || chosen(desk, it).is_some(),
    });
    match all.is_empty() {
        true => Err(unknown(given.at(0))),
        false => Ok(all.iter().map(|it| line(desk, it)).collect()),
    }
}

impl Desk<'_> {
    fn choose(
        &mut self,
        level: Level,
        change: impl Fn(&mut Choices) + Send + 'static,
    ) -> Result<()> {
        let subject = self.preferences.subject(self.emulator);
        let changed = self.preferences.change(self.console, move |settings| {
            change(settings.level_mut(level, &subject))
        });
        self.preferences.follow_cheats(self.emulator);
        changed
    }
}

/// With no value, the level no longer has them.
fn set(
    desk: &mut Desk<'_>,
    settings: &[Setting],
    value: Option<&str>,
    level: Option<&str>,
) -> Lines {
    let subject = desk.preferences.subject(desk.emulator);
    let level = level.map_or(Ok(settings[0].usual_level(&subject)), str::parse)?;
    for setting in settings {
        let tried = setting.set(&mut Choices::default(), value);
        tried.map_err(|error| error.within(setting.name()))?;
    }
    let (all, value) = (settings.to_vec(), value.map(String::from));
    desk.choose(level, move |choices| {
        all.iter()
            .for_each(|it| _ = it.set(choices, value.as_deref()))
    })?;
    Ok(settings.iter().map(|it| line(desk, it)).collect())
}

fn unset(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let (name, mut all) = (given.at(0), every_setting(desk.emulator, desk.preferences));
    all.retain(|it| {
        it.name().eq_ignore_ascii_case(name)
            || it.part().is_some_and(|it| it.0.eq_ignore_ascii_case(name))
    });
    if all.is_empty() {
        return Err(unknown(name));
    }
    let levels = all.iter().filter_map(|it| Some(chosen(desk, it)?.1));
    let narrowest = levels.max().map(Level::name);
    set(desk, &all, None, given.get(1).or(narrowest))
}

fn bindings(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let mut all = desk.preferences.bindings(desk.emulator);
    all.retain(|it| starts(&it.target(), given.at(0)));
    let lines = all.iter().map(|it| {
        let keys = Some(it.keys.to_string()).filter(|it| !it.is_empty());
        let keys = keys.as_deref().unwrap_or("nothing");
        format!("{:22} {:24} {keys}", it.target(), it.label)
    });
    or_else(lines.collect(), "There are none")
}

fn keyboard(desk: &mut Desk<'_>, given: &Given) -> Lines {
    if desk.emulator.machine().computer().is_none() {
        return Err(Error::misuse("this machine has no keyboard"));
    }
    desk.preferences.layout = match &*given.at(0).to_lowercase() {
        "" => desk.preferences.layout,
        "typing" => Layout::Typing,
        "games" => Layout::Games,
        _ => {
            return Err(Error::misuse(
                "`keyboard` takes `typing`, `games` or nothing",
            ));
        }
    };
    Ok(vec![desk.preferences.layout.title().into()])
}

fn cheat_line(Cheat { code, name, off }: &Cheat) -> String {
    let state = if *off { "off" } else { "on" };
    format!("{code:8}  {state:3}  {name}").trim_end().into()
}

fn add_cheat(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let cheat = Cheat {
        code: given.at(0).to_lowercase(),
        name: given.at(1).into(),
        off: false,
    };
    let tried = backporch_debugger::cheat_bytes(&cheat.code, desk.emulator.machine());
    tried.map_err(|error| error.within(format!("`{}`", cheat.code)))?;
    let said = cheat_line(&cheat);
    desk.choose(Level::Game, move |choices| {
        (choices.cheats).retain(|it| !it.code.eq_ignore_ascii_case(&cheat.code));
        choices.cheats.push(cheat.clone());
    })?;
    Ok(vec![said])
}

fn cheats(desk: &mut Desk<'_>, given: &Given) -> Lines {
    let (verb, code) = (given.at(0).to_lowercase(), given.at(1).to_owned());
    let is_meant = move |it: &Cheat| code.is_empty() || it.code.eq_ignore_ascii_case(&code);
    let kept = desk.preferences.choices(desk.emulator).cheats;
    let (is_removed, off) = match &*verb {
        "" => return or_else(kept.iter().map(cheat_line).collect(), "There are none"),
        "on" | "off" | "remove" => (verb == "remove", verb == "off"),
        _ => {
            return Err(Error::misuse(
                "`cheats` takes `on`, `off`, `remove` or nothing",
            ));
        }
    };
    if let Some(code) = given.get(1).filter(|_| !kept.iter().any(&is_meant)) {
        return Err(Error::new(format!("`{code}` is not kept")).with_hint("`cheats` lists them"));
    }
    let subject = desk.preferences.subject(desk.emulator);
    for level in Level::ALL {
        let choices = desk.preferences.settings().level(level, &subject);
        if choices.is_some_and(|it| it.cheats.iter().any(&is_meant)) {
            let is_meant = is_meant.clone();
            desk.choose(level, move |choices| {
                choices.cheats.retain(|it| !(is_removed && is_meant(it)));
                let meant = choices.cheats.iter_mut().filter(|it| is_meant(it));
                meant.for_each(|it| it.off = off);
            })?;
        }
    }
    Ok(Vec::new())
}
