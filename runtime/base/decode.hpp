// Converts the bytes of any text file (project, ST, profile, CSV) to UTF-8. Any thread may call
// these.
#pragma once

#include "base/diagnostics.hpp"

#include <memory>
#include <optional>

namespace takt {

/// The bytes of a file, or nothing after an error. If another file names this one, the error is
/// reported there, at `named_at`.
std::optional<std::string> read_file(const std::string& path, Diagnostics& diagnostics,
                                     Position named_at = {});

/// Takes the encoding from the first of these: a byte-order mark, the zero bytes of UTF-16,
/// `encoding`, an XML declaration. Otherwise the text must be UTF-8: a legacy encoding is never
/// guessed. Returns null after an error. Line ends are not changed.
std::shared_ptr<Source> decode_text(std::string path, std::string_view bytes,
                                    Diagnostics& diagnostics, std::string_view encoding = {});

/// The length in bytes of the white space that `text` starts with, 0 if there is none. Full-width,
/// no-break and zero-width spaces count.
std::size_t leading_space(std::string_view text);

/// Removes the white space at both ends.
std::string_view trim(std::string_view text);

} // namespace takt
