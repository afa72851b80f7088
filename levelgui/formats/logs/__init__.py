"""Digital level logs, one module to an instrument's format."""

from levelgui.formats.logs import gsi, m5, rec500, sokkia, topcon

READERS = (m5, gsi, rec500, sokkia, topcon)  # each has `recognises` and `read`; the first that does, reads
