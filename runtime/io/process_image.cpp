#include "io/process_image.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace takt::io {
namespace {

constexpr std::uint32_t part_size = areas::d.size() / 64;

} // namespace

void ProcessImage::expose(std::uint32_t offset, std::uint32_t size) noexcept {
    // Relaxed: sizes only grow, and a caller that relies on one then synchronises with the scan by
    // handing it a program or a batch.
    for (std::size_t i = 0; i < published_areas.size(); ++i) {
        const auto& area = published_areas[i];
        if (offset >= area.end() || offset + size <= area.offset) {
            continue;
        }

        const auto wanted = std::min(offset + size, area.end()) - area.offset;
        auto& exposed = exposed_sizes_[i];
        for (auto seen = exposed.load(std::memory_order_relaxed); seen < wanted;) {
            exposed.compare_exchange_weak(seen, wanted, std::memory_order_relaxed);
        }
    }
    if (!is_exposed_.load(std::memory_order_relaxed)) {
        is_exposed_.store(true, std::memory_order_relaxed);
    }
}

void ProcessImage::expect_changes(std::uint32_t offset, std::uint32_t size) noexcept {
    const auto end = std::min(offset + size, areas::d.end());
    for (auto byte = std::max(offset, areas::d.offset); byte < end;) {
        // Relaxed: as in `expose`.
        const auto part = (byte - areas::d.offset) / part_size;
        changing_parts_.fetch_or(std::uint64_t{1} << part, std::memory_order_relaxed);
        byte = areas::d.offset + (part + 1) * part_size;
    }
}

void ProcessImage::before_scan(Memory memory, std::chrono::nanoseconds /*now*/) noexcept {
    // Relaxed: only this thread takes a batch out. Acquire: it is seen whole. Release: this thread
    // has finished with the one before, and has published what came of it.
    if (mailbox_.load(std::memory_order_relaxed) < empty) {
        apply_batch(mailbox_.exchange(empty, std::memory_order_acq_rel), memory);
    }
}

void ProcessImage::after_scan(Memory memory, std::chrono::nanoseconds /*now*/) noexcept {
    if (!is_exposed_.load(std::memory_order_relaxed)) {
        return;
    }

    auto& copy = published_.back();
    for (std::size_t i = 0; i < published_areas.size(); ++i) {
        const auto size = exposed_sizes_[i].load(std::memory_order_relaxed);
        const auto offset = published_areas[i].offset;
        if (offset == areas::d.offset) {
            copy_d(memory, size, copy);
        } else if (size > 0) {
            std::memcpy(&copy.bytes[offset], &memory[offset], size);
        }
    }
    copy.last_batch = last_batch_;
    published_.publish();

    // Relaxed: only this thread closes and opens. Release: whoever finds it open finds that copy.
    if (mailbox_.load(std::memory_order_relaxed) > empty) {
        mailbox_.store(empty, std::memory_order_release);
    }
}

void ProcessImage::copy_d(Memory memory, std::uint32_t size, Copy& copy) const noexcept {
    if (copy.revision != revision_ || copy.d_size != size) {
        std::memcpy(&copy.bytes[areas::d.offset], &memory[areas::d.offset], size);
        copy.revision = revision_;
        copy.d_size = size;
        return;
    }

    auto parts = size == 0 ? 0 : changing_parts_.load(std::memory_order_relaxed);
    for (; parts != 0; parts &= parts - 1) {
        const auto offset =
            areas::d.offset + static_cast<std::uint32_t>(std::countr_zero(parts)) * part_size;
        std::memcpy(&copy.bytes[offset], &memory[offset], part_size);
    }
}

void ProcessImage::halted(Memory memory) noexcept {
    ++revision_;

    // One step both closes the mailbox and empties it, so no write falls between the two.
    apply_batch(mailbox_.exchange(closed, std::memory_order_acq_rel), memory);
}

void ProcessImage::apply_batch(unsigned content, Memory memory) noexcept {
    if (content < empty) {
        batches_[content].writes.apply(memory);
        last_batch_ = batches_[content].number;
        ++revision_;
    }
}

bool ProcessImage::has_started() const noexcept {
    return is_stalled_ || mailbox_.load(std::memory_order_acquire) != not_started;
}

bool ProcessImage::is_live() const noexcept {
    // Acquire: pairs with the opening in after_scan.
    return !is_stalled_ && mailbox_.load(std::memory_order_acquire) <= empty;
}

void ProcessImage::read(std::uint32_t offset, std::span<std::byte> bytes) const noexcept {
    const auto& copy = published_.front();
    std::memcpy(bytes.data(), &copy.bytes[offset], bytes.size());

    for (const auto index : {taken_, offered_}) {
        const auto& [writes, number] = batches_[index];
        if (number > copy.last_batch && !writes.empty()) {
            writes.overlay(offset, bytes);
        }
    }
}

bool ProcessImage::write(std::span<const Change> changes) noexcept {
    if (is_stalled_) {
        return false;
    }

    // A client must be able to read back its write, even if the program does not use the address.
    if (!changes.empty()) {
        const auto [first, last] = std::ranges::minmax(changes, {}, &Change::offset);
        expose(first.offset, last.offset + 1 - first.offset);
    }

    // Acquire and release: the mirror image of before_scan.
    auto content = mailbox_.load(std::memory_order_acquire);
    while (content <= empty) {
        if (content == empty && !batches_[offered_].writes.empty()) {
            begin_next_batch();
        }

        batches_[mirror_].writes.add(changes);
        if (mailbox_.compare_exchange_strong(content, mirror_, std::memory_order_acq_rel)) {
            batches_[offered_].writes.add(changes);
            std::swap(offered_, mirror_);
            return true;
        }

        // The scan has just taken what was offered, so the mirror has nothing left to mirror.
        batches_[mirror_].writes.clear();
    }
    return false;
}

/// The scan has taken the offered batch, so it has published the one that it took before.
void ProcessImage::begin_next_batch() noexcept {
    std::swap(offered_, taken_);
    for (const auto index : {offered_, mirror_}) {
        batches_[index].writes.clear();
        batches_[index].number = batches_[taken_].number + 1;
    }
}

} // namespace takt::io
