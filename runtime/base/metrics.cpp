#include "base/metrics.hpp"

#include "base/unicode.hpp"

#include <fmt/core.h>

namespace takt {
namespace {

std::string label_text(const Metrics::Labels& labels) {
    std::string text;
    for (const auto& [name, value] : labels) {
        text += fmt::format("{}{}=\"", text.empty() ? '{' : ',', name);
        for (const char character : printable(value)) {
            text += character == '"' || character == '\\' ? "\\" : "";
            text += character;
        }
        text += '"';
    }
    return text.empty() ? text : text + '}';
}

} // namespace

void Metrics::counter(const std::string& stem, std::string_view help, std::uint64_t value,
                      const Labels& labels) {
    const auto name = stem + "_total";
    family(name, "counter", help) += sample(name, labels, value);
}

void Metrics::histogram(const std::string& name, std::string_view help, const Distribution& all,
                        const Labels& labels) {
    auto& text = family(name, "histogram", help);
    const auto add_bucket = [&](std::string bound, std::uint64_t count) {
        auto with_bound = labels;
        with_bound.emplace_back("le", std::move(bound));
        text += sample(name + "_bucket", with_bound, count);
    };

    std::uint64_t count = 0;
    auto next = all.buckets.begin();
    for (std::chrono::microseconds decade{1}; decade <= std::chrono::seconds{1}; decade *= 10) {
        for (const auto bound : {decade, 2 * decade, 5 * decade}) {
            for (; next != all.buckets.end() && next->low <= bound; ++next) {
                count += next->count;
            }
            add_bucket(fmt::format("{}", in_seconds(bound)), count);
        }
    }
    add_bucket("+Inf", all.count);
    text += sample(name + "_sum", labels, in_seconds(all.sum));
    text += sample(name + "_count", labels, all.count);
}

std::string Metrics::text() const {
    std::string whole;
    for (const auto& [name, lines] : families_) {
        whole += lines;
    }
    return whole;
}

std::string Metrics::sample(const std::string& name, const Labels& labels, double value) {
    return fmt::format("takt_{}{} {}\n", name, label_text(labels), value);
}

std::string Metrics::sample(const std::string& name, const Labels& labels, std::uint64_t value) {
    return fmt::format("takt_{}{} {}\n", name, label_text(labels), value);
}

std::string& Metrics::family(const std::string& name, std::string_view type,
                             std::string_view help) {
    auto& text = families_[name];
    if (text.empty()) {
        text = fmt::format("# HELP takt_{0} {1}\n# TYPE takt_{0} {2}\n", name, help, type);
    }
    return text;
}

} // namespace takt
