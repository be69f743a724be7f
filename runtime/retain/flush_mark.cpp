#include "retain/flush_mark.hpp"

#include "retain/checksum.hpp"
#include "retain/store_files.hpp"

#include <fcntl.h>

#include <cstring>
#include <system_error>

namespace takt {
namespace {

/// The file's contents, in the machine's byte order.
struct MarkRecord {
    LogPosition position;
    std::int64_t checksum = 0;
};

std::int64_t checksum_of(const LogPosition& position) {
    return Checksum{}.add(position.main_file).add(position.salt).add(position.frames).value();
}

} // namespace

std::optional<LogPosition> FlushMark::read(const std::string& path) {
    const auto file = open_if_present(path);
    if (!file) {
        return std::nullopt;
    }

    MarkRecord record;
    const auto bytes = read_contents(file, sizeof record);
    std::memcpy(static_cast<void*>(&record), bytes.data(), bytes.size());
    return record.checksum == checksum_of(record.position) ? record.position : LogPosition{};
}

FlushMark::FlushMark(const std::string& path)
    : written_{read(path).value_or(LogPosition{})},
      file_{open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0644)} {}

void FlushMark::advance(const LogPosition& position) {
    if (position.frames > 0 && position != written_ && write(position)) {
        written_ = position;
    }
}

void FlushMark::clear() {
    if (written_.frames == 0) {
        return;
    }
    if (!write({})) {
        throw std::system_error{errno, std::generic_category()};
    }
    flush_file(file_);
    written_ = {};
}

bool FlushMark::write(const LogPosition& position) {
    const MarkRecord record{position, checksum_of(position)};
    return pwrite(file_.get(), &record, sizeof record, 0) == static_cast<ssize_t>(sizeof record);
}

} // namespace takt
