//! The files that a run writes. One that cannot be written is found out before the first frame.

use backporch_core::{Error, Result};
use backporch_emulator::stored::Stored;
use backporch_emulator::{
    Camera, Emulator, Television, Video, VideoFormat, WavFile, catalogue, midi, raw_png,
};
use backporch_files::Replacement;
use std::path::{Path, PathBuf};

/// How many frames a television needs to see before its picture is what it would have been.
const WARM_UP: u64 = 200;

#[derive(Clone, clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Save the last frame as a television shows it
    #[arg(long, value_name = "F.png")]
    screenshot: Option<PathBuf>,
    /// Save the last frame, a pixel for each dot, in palette colours
    #[arg(long, value_name = "F.png")]
    screenshot_raw: Option<PathBuf>,
    /// Save the sound
    #[arg(long, value_name = "F.wav")]
    wav: Option<PathBuf>,
    /// Save a video: a lossless .avi with sound, a .gif or an .mng
    #[arg(long, value_name = "F.avi")]
    video: Option<PathBuf>,
    /// Save a state at the end; one of a system's snapshot formats goes by its extension
    #[arg(long, value_name = "FILE")]
    save_state: Option<PathBuf>,
    /// Record the input, for --replay
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Send the machine's MIDI to a port from `backporch midi list`, or to a file
    #[arg(long, value_name = "PORT|F.mid")]
    midi_out: Option<PathBuf>,
    /// Give the machine MIDI from a port or a file
    #[arg(long, value_name = "PORT|F.mid")]
    midi_in: Option<PathBuf>,
}

impl Arguments {
    /// Refuses an output that cannot be written, or that would destroy an input or another output.
    /// A state or a recording may take the place of the one that the run starts from.
    pub fn check<'a>(
        &'a self,
        media: impl Iterator<Item = &'a Path>,
        state: Option<&'a Path>,
        replay: Option<&'a Path>,
    ) -> Result<()> {
        let mut pictures = self.screenshot.iter().chain(&self.screenshot_raw);
        let others = ["jpg", "jpeg", "bmp", "gif", "webp"];
        if let Some(path) = pictures.find(|it| backporch_files::has_extension(it, &others)) {
            return Err(Error::misuse("a screenshot is a PNG file").within(path.display()));
        }
        let mut taken: Vec<&Path> = media.map(backporch_files::outer_file).collect();
        taken.extend(self.midi_in.as_deref());
        let midi_file = self.midi_out.clone().filter(|it| midi::is_file(it));
        let outputs = [
            (&midi_file, [state, replay]),
            (&self.screenshot, [state, replay]),
            (&self.screenshot_raw, [state, replay]),
            (&self.wav, [state, replay]),
            (&self.video, [state, replay]),
            (&self.save_state, [None, replay]),
            (&self.record, [state, None]),
        ];
        for (path, starts) in outputs {
            let Some(path) = path
                .as_deref()
                .filter(|path| path.is_dir() || path.is_file() || !path.exists())
            else {
                continue;
            };
            let same = |other: &Path| backporch_files::is_same(path, other);
            if taken
                .iter()
                .copied()
                .chain(starts.into_iter().flatten())
                .any(same)
            {
                return Err(Error::misuse("this run already uses that file")
                    .within(path.display())
                    .with_hint("give the output a name of its own"));
            }
            Replacement::create(path)?;
            taken.push(path);
        }
        Ok(())
    }
}

/// Ours, unless the name asks for another emulator's kind.
fn state_file(emulator: &Emulator, path: &Path) -> Result<Vec<u8>> {
    let system = emulator.program().system;
    let foreign = catalogue::snapshot_extension(&[system], path).zip(emulator.machine().computer());
    match (
        foreign,
        catalogue::snapshot_extension(catalogue::SYSTEMS, path),
    ) {
        (Some((extension, computer)), _) => computer.snapshot(extension),
        (None, Some(extension)) => Err(Error::misuse(format!(
            "the {} has no .{extension} files",
            system.title
        ))),
        (None, None) => Ok(emulator.state().to_bytes()),
    }
}

pub struct Outputs {
    paths: Arguments,
    television: Option<Television>,
    wav: Option<WavFile>,
    video: Option<(Camera, Video)>,
}

impl Outputs {
    pub fn create(paths: &Arguments, emulator: &mut Emulator) -> Result<Self> {
        if let Some(path) = paths
            .save_state
            .as_ref()
            .filter(|_| emulator.machine().computer().is_none())
        {
            state_file(emulator, path).map_err(|error| error.within(path.display()))?;
        }
        if paths.record.is_some() {
            emulator.start_recording();
        }
        emulator.connect_midi(paths.midi_in.as_deref(), paths.midi_out.as_deref())?;
        let video = |path: &Path| Video::create(path, VideoFormat::of(path)?, emulator.signal());
        let video = paths.video.as_deref().map(video).transpose()?;
        Ok(Self {
            paths: paths.clone(),
            video: video.map(|video| (Camera::new(emulator.television()), video)),
            television: paths.screenshot.as_ref().map(|_| emulator.television()),
            wav: paths
                .wav
                .as_deref()
                .map(|path| WavFile::create(path, emulator.signal().channels))
                .transpose()?,
        })
    }

    /// A frame has been run, and so many are left, if that is known.
    pub fn add_frame(&mut self, emulator: &mut Emulator, frames_left: Option<u64>) -> Result<()> {
        if let Some(television) = self
            .television
            .as_mut()
            .filter(|_| frames_left.is_none_or(|left| left < WARM_UP) || emulator.is_scripted())
        {
            television.show(emulator.picture(), &emulator.signal().screen);
        }
        if let Some((camera, video)) = &mut self.video {
            let scene = emulator.scene(true)?;
            let image = camera.shoot(
                emulator.picture(),
                &emulator.signal().screen,
                scene.as_ref(),
            );
            video.add(image, emulator.sound())?;
        }
        if let Some((_, video)) = self.video.take_if(|it| it.1.is_full()) {
            crate::messages::notice(
                "the video stops here, since an AVI file holds no more than 2 GB",
            );
            video.finish()?;
        }
        if let Some(wav) = &mut self.wav {
            wav.add(emulator.sound())?;
        }
        if let Some(wav) = self.wav.take_if(|wav| wav.is_full()) {
            crate::messages::notice(
                "the sound stops here, since a WAV file holds no more than 4 GB",
            );
            wav.finish()?;
        }
        Ok(())
    }

    /// Writes every file that can be written, and returns the first error.
    pub fn finish(&mut self, emulator: &mut Emulator) -> Result<()> {
        let (paths, recording) = (&self.paths, emulator.finish_recording());
        let scene = self.television.as_ref().map(|_| emulator.scene(false));
        let scene = scene.transpose()?.flatten();
        let (picture, screen) = (emulator.picture(), &emulator.signal().screen);
        let screenshot = |television: &mut Television| {
            if television.image().pixels.is_empty() {
                television.show(picture, screen);
            }
            television.image().screenshot(scene.as_ref()).to_plain_png()
        };
        let files = [
            paths
                .record
                .as_ref()
                .zip(recording.map(|recording| recording.to_bytes())),
            paths
                .screenshot
                .as_ref()
                .zip(self.television.as_mut().map(screenshot)),
            paths
                .screenshot_raw
                .as_ref()
                .map(|path| (path, raw_png(picture, &screen.palette))),
        ];
        let state = paths.save_state.as_ref().map(|path| {
            let bytes = state_file(emulator, path).map_err(|error| error.within(path.display()));
            backporch_files::write(path, &bytes?)
        });
        let written: Vec<_> = files
            .into_iter()
            .flatten()
            .map(|(path, bytes)| backporch_files::write(path, &bytes))
            .collect();
        written
            .into_iter()
            .chain(state)
            .chain([emulator.finish_midi()])
            .chain(self.wav.take().map(WavFile::finish))
            .chain(self.video.take().map(|it| it.1.finish()))
            .collect()
    }
}
