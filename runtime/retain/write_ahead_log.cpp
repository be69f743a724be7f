// The format is in section 4 of SQLite's "Database File Format". A header and each frame end with a
// running checksum, and a frame counts only if it repeats the header's salt.
#include "retain/write_ahead_log.hpp"

#include <algorithm>
#include <bit>

namespace takt::wal {
namespace {

constexpr std::uint32_t magic_number = 0x377F0682; ///< Its lowest bit gives the sums' byte order.
constexpr std::size_t frame_header_size = 24;
constexpr std::size_t sector_size = 512;

std::uint32_t word_at(std::string_view bytes, std::size_t offset, bool big_endian = true) {
    std::uint32_t word = 0;
    for (std::size_t i = 0; i < 4; ++i) {
        word = word << 8 | static_cast<unsigned char>(bytes[offset + (big_endian ? i : 3 - i)]);
    }
    return word;
}

struct Sums {
    std::uint32_t first = 0;
    std::uint32_t second = 0;

    bool operator==(const Sums&) const = default;
};

Sums sums_at(std::string_view bytes, std::size_t offset) {
    return {word_at(bytes, offset), word_at(bytes, offset + 4)};
}

/// A log of at least `header_size` bytes. A frame is named by its offset.
class LogFile {
public:
    explicit LogFile(std::string_view bytes) : bytes_{bytes} {}

    bool has_valid_header() const {
        const auto page_size = word_at(bytes_, 8);
        return (word_at(bytes_, 0) & ~1U) == magic_number && std::has_single_bit(page_size) &&
               page_size >= 512 && page_size <= 65536 &&
               add({}, bytes_.substr(0, 24)) == sums_at(bytes_, 24);
    }

    std::int64_t salt() const {
        return static_cast<std::int64_t>(std::uint64_t{word_at(bytes_, 16)} << 32 |
                                         word_at(bytes_, 20));
    }

    std::size_t frame_size() const { return frame_header_size + word_at(bytes_, 8); }
    bool is_complete(std::size_t frame) const { return frame + frame_size() <= bytes_.size(); }
    bool is_commit(std::size_t frame) const { return word_at(bytes_, frame + 4) != 0; }
    bool has_salt(std::size_t frame) const {
        return bytes_.substr(frame + 8, 8) == bytes_.substr(16, 8);
    }

    /// Whether the frame continues the sums that are stored just before it.
    bool is_valid(std::size_t frame) const { return continues(frame, sums_before(frame)); }

    /// Whether a valid commit follows the invalid frame.
    bool has_commit_after(std::size_t invalid) const {
        const auto next = invalid + frame_size();
        for (auto frame = next; is_complete(frame); frame += frame_size()) {
            // The invalid frame may be damaged in its stored sums only.
            if (is_commit(frame) &&
                (is_valid(frame) ||
                 (frame == next && continues(frame, sums_of(invalid, sums_before(invalid)))))) {
                return true;
            }
        }
        return false;
    }

    /// Whether the frame would be valid but for one 32-bit word. An interrupted write loses more.
    bool has_one_wrong_word(std::size_t frame) const {
        const auto stored = sums_at(bytes_, frame + 16);
        const auto computed = sums_of(frame, sums_before(frame));
        if (!has_salt(frame)) {
            return stored == computed;
        }

        // Changing one word by d changes the two sums by d times two neighbouring Fibonacci
        // numbers. The first two pairs, (1, 0) and (0, 1), also cover a change of a stored sum.
        const Sums error{computed.first - stored.first, computed.second - stored.second};
        Sums weight{1, 0};
        for (std::size_t word = 0; word < frame_size() / 4; ++word) {
            if (error.first * weight.second == error.second * weight.first) {
                return true;
            }
            weight = {weight.second, weight.first + weight.second};
        }
        return false;
    }

    /// Whether a sector that holds part of these bytes was never written, and so reads as zeros.
    bool has_unwritten_sector(std::size_t start, std::size_t size) const {
        for (auto from = start; from < std::min(start + size, bytes_.size());) {
            const auto sector_end = (from / sector_size + 1) * sector_size;
            if (bytes_.substr(from, sector_end - from).find_first_not_of('\0') == bytes_.npos) {
                return true;
            }
            from = sector_end;
        }
        return false;
    }

private:
    Sums add(Sums sums, std::string_view data) const {
        const bool big_endian = (word_at(bytes_, 0) & 1) != 0;
        for (std::size_t offset = 0; offset < data.size(); offset += 8) {
            sums.first += word_at(data, offset, big_endian) + sums.second;
            sums.second += word_at(data, offset + 4, big_endian) + sums.first;
        }
        return sums;
    }

    Sums sums_before(std::size_t frame) const {
        return sums_at(bytes_, frame == header_size ? 24 : frame - frame_size() + 16);
    }

    Sums sums_of(std::size_t frame, Sums before) const {
        const auto page = bytes_.substr(frame + frame_header_size, word_at(bytes_, 8));
        return add(add(before, bytes_.substr(frame, 8)), page);
    }

    bool continues(std::size_t frame, Sums before) const {
        return has_salt(frame) && sums_of(frame, before) == sums_at(bytes_, frame + 16);
    }

    std::string_view bytes_;
};

Ending ending_at(const LogFile& file, std::size_t invalid) {
    const bool is_unwritten = file.has_unwritten_sector(invalid, file.frame_size());
    if (file.has_commit_after(invalid)) {
        return is_unwritten ? Ending::gap : Ending::damaged;
    }
    if (!is_unwritten && file.has_one_wrong_word(invalid)) {
        return Ending::damaged;
    }
    return is_unwritten || file.has_salt(invalid) ? Ending::torn : Ending::clean;
}

} // namespace

Report inspect(std::string_view log) {
    const LogFile file{log};
    if (log.size() < header_size || !file.has_valid_header()) {
        // A log that is no longer than its header holds no commit, and a power cut may have torn
        // it.
        if (log.size() <= header_size) {
            return {};
        }
        return {.ending = file.has_unwritten_sector(0, 1) ? Ending::gap : Ending::damaged};
    }

    Report report{.salt = file.salt()};
    std::int64_t valid_frames = 0;
    auto frame = header_size;
    for (; file.is_complete(frame) && file.is_valid(frame); frame += file.frame_size()) {
        ++valid_frames;
        report.frames = file.is_commit(frame) ? valid_frames : report.frames;
    }

    if (file.is_complete(frame)) {
        report.ending = ending_at(file, frame);
    } else if (frame < log.size()) {
        report.ending = Ending::torn;
    }
    if (report.ending == Ending::clean && valid_frames > report.frames) {
        report.ending = Ending::torn;
    }
    return report;
}

} // namespace takt::wal
