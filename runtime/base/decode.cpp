#include "base/decode.hpp"

#include "base/limits.hpp"
#include "base/names.hpp"
#include "base/unicode.hpp"

#include <fmt/core.h>

#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <system_error>

namespace takt {
namespace {

struct ByteOrderMark {
    std::string_view bytes;
    std::string_view encoding;
};

constexpr ByteOrderMark byte_order_marks[] = {{"\xEF\xBB\xBF", "UTF-8"},
                                              {{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
                                              {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
                                              {"\xFF\xFE", "UTF-16LE"},
                                              {"\xFE\xFF", "UTF-16BE"}};

/// Reads at most one chunk more than the limit. Returns errno, or 0.
int read_bounded(int descriptor, std::string& bytes) {
    std::array<char, 65536> chunk{};
    while (bytes.size() <= limits::file_size.value) {
        const auto count = read(descriptor, chunk.data(), chunk.size());
        if (count == 0) {
            break;
        }
        if (count < 0 && errno != EINTR) {
            return errno;
        }
        bytes.append(chunk.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
    return 0;
}

/// Detects the encoding from a byte-order mark, which it removes, or from the zero bytes of UTF-16.
std::string_view take_detected_encoding(std::string_view& bytes) {
    for (const auto& mark : byte_order_marks) {
        if (bytes.starts_with(mark.bytes)) {
            bytes.remove_prefix(mark.bytes.size());
            return mark.encoding;
        }
    }

    if (bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0')) {
        return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
    }
    return {};
}

std::string_view declared_encoding(std::string_view bytes) {
    const auto start = trim(bytes.substr(0, 400));
    const auto declaration = start.substr(0, start.find("?>"));
    const auto open = declaration.find_first_of("'\"", declaration.find("encoding"));
    if (!declaration.starts_with("<?xml") || open == std::string_view::npos) {
        return {};
    }

    const auto rest = declaration.substr(open + 1);
    return trim(rest.substr(0, rest.find_first_of("'\"")));
}

/// The iconv name for a declared encoding, as Windows programs interpret that encoding.
std::string iconv_name_for(std::string_view declared) {
    auto name = fold(declared);
    std::erase_if(name, [](char letter) { return letter == '-' || letter == '_'; });

    if (name == "SHIFTJIS" || name == "SJIS" || name == "XSJIS") {
        return "CP932";
    }
    if (name == "ISO88591" || name == "LATIN1") {
        return "CP1252";
    }

    // If a file declares UTF-16 but can be read byte by byte, an editor has since saved it as
    // UTF-8.
    const bool is_unicode = name.starts_with("UTF") || name == "USASCII" || name.empty();
    return is_unicode ? "UTF-8" : std::string{declared.substr(0, declared.find('/'))};
}

struct Decoded {
    std::string text;
    bool complete = true; ///< If false, `text` ends before the first invalid byte.
};

Decoded check_utf8(std::string_view bytes) {
    for (std::size_t offset = 0; offset < bytes.size();) {
        if ((bytes[offset] & 0x80) == 0) {
            ++offset;
            continue;
        }

        auto rest = bytes.substr(offset);
        take_character(rest);
        if (bytes.size() - rest.size() == offset + 1) {
            return {std::string{bytes.substr(0, offset)}, false};
        }
        offset = bytes.size() - rest.size();
    }
    return {std::string{bytes}};
}

/// Returns nothing if the encoding is unknown.
std::optional<Decoded> convert_to_utf8(std::string_view bytes, const std::string& encoding) {
    if (encoding == "UTF-8") {
        return check_utf8(bytes);
    }

    const iconv_t opened = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(opened) == -1) {
        return std::nullopt;
    }
    const std::unique_ptr<void, int (*)(iconv_t)> converter{opened, iconv_close};

    Decoded decoded;
    auto* input = const_cast<char*>(bytes.data());
    std::array<char, 65536> chunk{};
    for (auto left = bytes.size(); left > 0 && decoded.complete;) {
        auto* output = chunk.data();
        auto room = chunk.size();
        const auto result = iconv(converter.get(), &input, &left, &output, &room);
        decoded.complete = result != static_cast<std::size_t>(-1) || errno == E2BIG;
        decoded.text.append(chunk.data(), output);
    }
    return decoded;
}

void report_at_end(const std::string& path, std::string text, Diagnostics& diagnostics,
                   std::string message, std::string hint) {
    const auto offset = static_cast<std::uint32_t>(text.size());
    append_utf8(text, replacement_character);
    const Source source{path, std::move(text)};
    diagnostics.error({&source, offset}, std::move(message), std::move(hint));
}

std::string encoding_hint(std::string_view path, std::string_view text) {
    if (trim(text).starts_with('<')) {
        return "save the file as UTF-8, or declare its encoding in the first line: "
               R"(<?xml version="1.0" encoding="Shift_JIS"?>, or "Windows-1252")";
    }
    if (fold(path).ends_with(".ST")) {
        return "save the file as UTF-8, or declare its encoding in a project file: "
               R"(<source file="..." encoding="Shift_JIS"/>, or "Windows-1252")";
    }
    if (fold(path).ends_with(".CSV")) {
        return "save the file as UTF-8, or name its encoding: --encoding Shift_JIS, or "
               "Windows-1252";
    }
    return "save the file as UTF-8";
}

} // namespace

std::optional<std::string> read_file(const std::string& path, Diagnostics& diagnostics,
                                     Position named_at) {
    // With O_NONBLOCK, a pipe that has no writer reads as empty and does not block the open.
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    int error = descriptor < 0 ? errno : 0;

    std::string bytes;
    bool too_large = false;
    if (descriptor >= 0) {
        struct stat status{};
        fstat(descriptor, &status);
        too_large = static_cast<std::size_t>(status.st_size) > limits::file_size.value;
        fcntl(descriptor, F_SETFL, 0);
        error = too_large ? 0 : read_bounded(descriptor, bytes);
        close(descriptor);
    }

    too_large = too_large || bytes.size() > limits::file_size.value;
    if (error == 0 && !too_large) {
        return bytes;
    }

    const auto why =
        too_large ? limits::file_size.exceeded() : std::generic_category().message(error);
    if (named_at.source) {
        diagnostics.error(named_at, fmt::format("cannot read '{}': {}", path, why),
                          too_large ? "" : "the path is relative to the file that names it");
    } else {
        diagnostics.file_error(path, "cannot read the file: " + why);
    }
    return std::nullopt;
}

std::shared_ptr<Source> decode_text(std::string path, std::string_view bytes,
                                    Diagnostics& diagnostics, std::string_view encoding) {
    if (bytes.size() > limits::file_size.value) {
        diagnostics.file_error(path, limits::file_size.exceeded());
        return nullptr;
    }

    const auto detected = take_detected_encoding(bytes);
    const auto declared = encoding.empty() ? declared_encoding(bytes) : encoding;
    const auto used = detected.empty() ? iconv_name_for(declared) : std::string{detected};
    auto decoded = convert_to_utf8(bytes, used);
    if (!decoded) {
        diagnostics.file_error(path, fmt::format("unknown encoding '{}'", declared),
                               "save the file as UTF-8");
        return nullptr;
    }

    if (const auto zero = decoded->text.find('\0'); zero != std::string::npos) {
        report_at_end(path, decoded->text.substr(0, zero), diagnostics,
                      "this is not a text file: it holds a zero byte",
                      "takt reads project XML, PLCopen XML and Structured Text");
        return nullptr;
    }

    if (!decoded->complete) {
        const auto name = used == "UTF-8" || !detected.empty() ? used : std::string{declared};
        const auto hint = encoding_hint(path, decoded->text);
        report_at_end(path, std::move(decoded->text), diagnostics,
                      fmt::format("the file's encoding is not {}, or it is damaged", name), hint);
        return nullptr;
    }

    if (detected.empty() && decoded->text != bytes && check_utf8(bytes).complete) {
        diagnostics.add({.severity = Severity::warning,
                         .file = path,
                         .message = fmt::format("read as {}, but it looks like UTF-8", declared),
                         .hint = "if it was saved as UTF-8, remove the declared encoding"});
    }
    return std::make_shared<Source>(std::move(path), std::move(decoded->text));
}

std::size_t leading_space(std::string_view text) {
    auto rest = text;
    while (!rest.empty()) {
        auto after = rest;
        const char32_t letter = take_character(after);
        const bool is_space = letter == ' ' || (letter >= '\t' && letter <= '\r') ||
                              letter == 0xA0 || (letter >= 0x2000 && letter <= 0x200B) ||
                              letter == 0x202F || letter == 0x3000 || letter == 0xFEFF;
        if (!is_space) {
            break;
        }
        rest = after;
    }
    return text.size() - rest.size();
}

std::string_view trim(std::string_view text) {
    text.remove_prefix(leading_space(text));
    while (!text.empty()) {
        auto last = text.size() - 1;
        while (last > 0 && (text[last] & 0xC0) == 0x80) {
            --last;
        }
        if (leading_space(text.substr(last)) == 0) {
            break;
        }
        text = text.substr(0, last);
    }
    return text;
}

} // namespace takt
