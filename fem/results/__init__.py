"""What a solve leaves behind: fields, envelopes, section forces and probes, saved and loaded."""
