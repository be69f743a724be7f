// The one step from the bytes of any text file (project, ST, profile, CSV) to UTF-8. Any thread may
// call these.
#pragma once

#include "base/diagnostics.hpp"

#include <memory>
#include <optional>

namespace takt {

/// The bytes of a file, or nothing after an error. That is reported at `named_at`, if another file
/// names this one.
std::optional<std::string> read_file(const std::string& path, Diagnostics& diagnostics,
                                     Position named_at = {});

/// Follows a byte-order mark, UTF-16 without one, `encoding` or an XML declaration, in that order,
/// and otherwise wants UTF-8: a legacy encoding is never guessed. Null after an error. Line ends
/// stay as they are.
std::shared_ptr<Source> decode_text(std::string path, std::string_view bytes,
                                    Diagnostics& diagnostics, std::string_view encoding = {});

/// The length in bytes of the white space that `text` starts with, 0 if there is none. Full-width,
/// no-break and zero-width spaces count.
std::size_t leading_space(std::string_view text);

/// Without white space at either end.
std::string_view trim(std::string_view text);

} // namespace takt
