"""Records, their file formats, and response and design spectra."""

from fem.motion.design_spectra import DesignSpectrum, spectra
from fem.motion.ground import ground_motion
from fem.motion.oscillator import response_spectrum
from fem.motion.reading import read_record
from fem.motion.record import GroundMotion, Record

__all__ = ["DesignSpectrum", "GroundMotion", "Record", "ground_motion", "read_record", "response_spectrum", "spectra"]
