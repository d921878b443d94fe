//! CDF, CDFJ and CDFJ+: drivers for an ARM cartridge, which feed the 6507 from *data streams*.
//!
//! The 2K driver is copied to RAM, and keeps each stream's pointer and increment there for the
//! program's ARM code to set. The display data follows it. With *fast fetch* on, `LDA #` with a
//! stream's number reads that stream, and `JMP $0000` takes its address from one.

use super::voices::Voices;
use super::{Cycle, Logic, Memory, Outcome, Parts, word};
use crate::cartridge::arm::{Driver, RAM};
use crate::cartridge::map::Map;
use backporch_core::Clock;
use serde::{Deserialize, Serialize};

const DRIVER_SIZE: usize = 0x800;
const BANKS: u8 = 7;

const DSWRITE: u16 = 0x1ff0;
const DSPTR: u16 = 0x1ff1;
const SETMODE: u16 = 0x1ff2;
const CALLFN: u16 = 0x1ff3;
const HOTSPOTS: u16 = 0x1ff4;

/// The stream that DSWRITE and DSPTR use, and the first for jumps.
const COMMAND_STREAM: u8 = 0x20;
const JUMP_STREAM: u8 = 0x21;

const JMP: u8 = 0x4c;
const LDA_IMMEDIATE: u8 = 0xa9;
const LDX_IMMEDIATE: u8 = 0xa2;
const LDY_IMMEDIATE: u8 = 0xa0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Version {
    Cdf0,
    Cdf1,
    Cdfj,
    Plus,
}

/// What one build of a driver does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Build {
    version: Version,
    /// Whether `LDX #` and `LDY #` fetch too.
    fetches_x: bool,
    fetches_y: bool,
    /// Where in the driver the number of the first stream is, if it need not be 0.
    first_stream: Option<u16>,
    megahertz: u32,
}

impl Build {
    /// A driver has its name in it, and its options are instructions that an assembler patches.
    fn of(rom: &[u8]) -> Option<Self> {
        let driver = rom.get(..DRIVER_SIZE)?;
        let words = || (0..DRIVER_SIZE).step_by(4).map(|at| word(driver, at));
        let version = driver.windows(12).step_by(4).find_map(|it| match it {
            _ if it.starts_with(b"PLUSCDFJ") => Some(Version::Plus),
            _ if !it.chunks(4).all(|word| word.starts_with(b"CDF")) => None,
            [_, _, _, 0, ..] => Some(Version::Cdf0),
            [_, _, _, b'J', ..] => Some(Version::Cdfj),
            _ => Some(Version::Cdf1),
        })?;
        let is_plus = version == Version::Plus;
        // `cmpne r2, #opcode`, `sub r2, r2, #first` and the `mov r1, #0x26` that sets the PLL.
        let compares = |opcode: u8| words().any(|it| it == 0x1352_0000 | u32::from(opcode));
        let first_stream = words().rposition(|it| it >> 8 == 0xe2_4220);
        let is_fast = rom.len() <= 0x8000 || words().any(|it| it == 0xe3a0_1026);
        Some(Self {
            version,
            fetches_x: is_plus && compares(LDX_IMMEDIATE),
            fetches_y: is_plus && compares(LDY_IMMEDIATE),
            first_stream: first_stream.filter(|_| is_plus).map(|it| 4 * it as u16),
            megahertz: if is_fast { 70 } else { 60 },
        })
    }

    /// Where the pointers, the increments and the waveforms' addresses are in RAM.
    fn tables(&self) -> [usize; 3] {
        match self.version {
            Version::Cdf0 => [0x6e0, 0x768, 0x7f0],
            Version::Cdf1 => [0x0a0, 0x128, 0x1b0],
            Version::Cdfj | Version::Plus => [0x098, 0x124, 0x1b0],
        }
    }

    /// The number after the last stream's, which reads the sound.
    fn amplitude(&self) -> u8 {
        match self.version {
            Version::Cdf0 | Version::Cdf1 => JUMP_STREAM + 1,
            Version::Cdfj | Version::Plus => JUMP_STREAM + 2,
        }
    }

    fn is_plus(&self) -> bool {
        self.version == Version::Plus
    }

    /// The bank at power-on, which is also the first hotspot's.
    fn first_bank(&self) -> u8 {
        if self.is_plus() { 0 } else { BANKS - 1 }
    }

    /// The bits of a pointer that are its fraction.
    fn fraction(&self) -> u32 {
        if self.is_plus() { 16 } else { 20 }
    }

    /// Where the 6507's banks start. The older drivers have 2K of ARM code first.
    fn origin(&self) -> usize {
        DRIVER_SIZE * if self.is_plus() { 1 } else { 2 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cdf {
    build: Build,
    bank: u8,
    /// A low half of 0 turns fast fetch on, and a high half of 0 plays a sample instead of the voices.
    mode: u8,
    /// Between the two operands of a jump, its stream.
    jumping: Option<u8>,
    voices: Voices,
    /// How far each voice's counter is shifted, to index its waveform.
    shifts: [u8; 3],
}

impl Cdf {
    /// The name of the driver in a file, if it has one of these.
    pub fn name(file: &[u8]) -> Option<&'static str> {
        Some(match Build::of(file)?.version {
            Version::Cdf0 | Version::Cdf1 => "CDF",
            Version::Cdfj => "CDFJ",
            Version::Plus => "CDFJ+",
        })
    }

    pub fn unpack(file: &[u8]) -> Option<Vec<u8>> {
        let fits = file.len().is_power_of_two() && (0x8000..=0x80000).contains(&file.len());
        Build::of(file).filter(|_| fits).map(|_| file.into())
    }

    pub fn new(parts: Parts<'_>) -> Self {
        let build = Build::of(parts.rom).expect("the image has been unpacked");
        Self {
            build,
            bank: build.first_bank(),
            mode: 0xff,
            jumping: None,
            voices: Voices::new(parts.clock_rate),
            shifts: [27; 3],
        }
    }

    /// Moves a stream on by so many 256ths of a byte, and gives where in RAM it was.
    #[inline(always)]
    fn advance(&self, stream: u8, by: u32, ram: &mut [u8]) -> usize {
        let (place, fraction) = (self.pointer(stream), self.build.fraction());
        let pointer = word(ram, place);
        let next = pointer.wrapping_add(by << (fraction - 8));
        ram[place..place + 4].copy_from_slice(&next.to_le_bytes());
        (DRIVER_SIZE + (pointer >> fraction) as usize) & (ram.len() - 1)
    }

    fn pointer(&self, stream: u8) -> usize {
        self.build.tables()[0] + 4 * usize::from(stream)
    }

    fn amplitude(&self, now: Clock, Memory { rom, ram }: Memory<'_>) -> u8 {
        let counters = self.voices.counters(now);
        let waveform = |voice: usize| word(ram, self.build.tables()[2] + 4 * voice);
        if self.mode & 0xf0 == 0 {
            // Two samples are packed in a byte, high half first.
            let sample = counters[0] >> if self.build.is_plus() { 12 } else { 20 };
            let address = waveform(0).wrapping_add(sample / 2);
            let byte = rom.get(address as usize);
            let byte = byte.or(ram.get(address.wrapping_sub(RAM) as usize));
            return byte.map_or(0, |byte| byte >> (4 * (!sample & 1)) & 15);
        }
        (0..3).fold(0, |sum: u8, voice| {
            let index = counters[voice].unbounded_shr(self.shifts[voice].into());
            sum.wrapping_add(ram[waveform(voice).wrapping_add(index) as usize & (ram.len() - 1)])
        })
    }

    /// One of the two operands of a JMP.
    fn jump(&mut self, cycle: Cycle, Memory { rom, ram }: Memory<'_>) -> u8 {
        let stream = self.jumping.take().or_else(|| {
            let bank = self.build.origin() + 0x1000 * usize::from(self.bank);
            let at = bank + usize::from(cycle.address & 0xfff);
            let [JMP, low, 0] = *rom.get(at - 1..at + 2)? else {
                return None;
            };
            let exists = low < self.build.amplitude() - JUMP_STREAM;
            self.jumping = exists.then(|| JUMP_STREAM + low);
            self.jumping
        });
        stream.map_or(cycle.data, |stream| ram[self.advance(stream, 0x100, ram)])
    }
}

impl Logic for Cdf {
    fn map(&self, map: &mut Map) {
        map.rom_among(0..0x1000, self.build.origin() as u32, self.bank, BANKS);
        map.hotspots(DSWRITE..HOTSPOTS + 8);
    }

    /// The old bank answers the access that chooses another.
    fn work(&mut self, cycle: &mut Cycle, Memory { ram, .. }: Memory<'_>) -> Outcome {
        match (cycle.address, cycle.is_write) {
            (DSWRITE, true) => ram[self.advance(COMMAND_STREAM, 0x100, ram)] = cycle.data,
            (DSPTR, true) => {
                // The high byte is written first.
                let (place, fraction) = (self.pointer(COMMAND_STREAM), self.build.fraction());
                let whole = word(ram, place) >> fraction << 8 | u32::from(cycle.data);
                ram[place..place + 4].copy_from_slice(&(whole << fraction).to_le_bytes());
            }
            (SETMODE, true) => {
                self.mode = cycle.data;
                return Outcome::Remapped;
            }
            (CALLFN, true) if cycle.data >= 254 => return Outcome::Call,
            (address @ HOTSPOTS..0x1ffc, _) => {
                self.bank = (self.build.first_bank() + (address - HOTSPOTS) as u8) % BANKS;
                return Outcome::Remapped;
            }
            _ => {}
        }
        Outcome::Nothing
    }

    fn is_fetching(&self) -> bool {
        self.mode & 0x0f == 0
    }

    fn fetch(&mut self, opcode: u8, cycle: Cycle, memory: Memory<'_>) -> u8 {
        match opcode {
            LDA_IMMEDIATE => {}
            LDX_IMMEDIATE if self.build.fetches_x => {}
            LDY_IMMEDIATE if self.build.fetches_y => {}
            JMP => return self.jump(cycle, memory),
            _ => return cycle.data,
        }
        let first = (self.build.first_stream).map_or(0, |at| memory.ram[usize::from(at)]);
        match cycle.data.checked_sub(first) {
            Some(stream) if stream < self.build.amplitude() => {
                let increment = word(memory.ram, self.build.tables()[1] + 4 * usize::from(stream));
                memory.ram[self.advance(stream, increment & 0xffff, memory.ram)]
            }
            Some(stream) if stream == self.build.amplitude() => self.amplitude(cycle.now, memory),
            _ => cycle.data,
        }
    }

    fn fill_ram(&self, Memory { rom, ram }: Memory<'_>) {
        ram[..DRIVER_SIZE].copy_from_slice(&rom[..DRIVER_SIZE]);
    }

    /// As much as the smallest chip that has so much flash.
    fn ram_size(&self, rom: &[u8]) -> Option<usize> {
        Some(match rom.len() {
            ..=0x8000 => 0x2000,
            0x8001..=0x20000 => 0x4000,
            _ => 0x8000,
        })
    }

    /// CDFJ+ has the ARM's stack and entry at the end of the first bank.
    fn driver(&self, rom: &[u8]) -> Option<Driver> {
        let harmony = Driver::of_harmony(DRIVER_SIZE as u32);
        let entry = word(rom, 0x17f8) & !1;
        Some(match self.build.is_plus() {
            false => harmony,
            true => Driver {
                entry,
                exit: entry,
                stack: word(rom, 0x17f4),
                megahertz: self.build.megahertz,
                ..harmony
            },
        })
    }

    /// Four routines, a word apart, take a voice in R2 and a value in R3.
    fn serve(&mut self, now: Clock, address: u32, registers: &mut [u32; 16]) -> bool {
        let first = match self.build.version {
            Version::Cdf0 => 0x6e2,
            _ => 0x752,
        };
        let (voice, value) = (registers[2].min(2) as usize, registers[3]);
        match address.wrapping_sub(first) {
            0 => self.voices.set_frequency(now, voice, value),
            4 => self.voices.set_counter(now, voice, 0),
            8 => registers[2] = self.voices.counters(now)[voice],
            12 => self.shifts[voice] = value as u8,
            _ => return false,
        }
        true
    }

    fn admits(&self, loaded: &Self, _: Clock) -> bool {
        (loaded.build, loaded.bank < BANKS) == (self.build, true)
            && loaded.jumping.is_none_or(|it| it < self.build.amplitude())
            && self.voices.admits(&loaded.voices)
    }
}
