#include "web/access.hpp"

#include "base/decode.hpp"
#include "base/input_error.hpp"
#include "base/log.hpp"
#include "base/names.hpp"
#include "io/ip_address.hpp"

#include <fmt/core.h>

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>

namespace takt::web {
namespace {

constexpr std::size_t min_token_length = 8;
constexpr std::size_t max_token_length = 512;

std::string read_token(const std::string& path) {
    std::ifstream file{path};
    if (!file) {
        throw InputError{fmt::format("cannot read the token file '{}': {}", path,
                                     std::generic_category().message(errno))};
    }

    std::string text(2 * max_token_length, '\0');
    file.read(text.data(), std::ssize(text));
    text.resize(static_cast<std::size_t>(file.gcount()));

    std::string token{trim(text)};
    const auto is_visible = [](char character) { return character > ' ' && character <= '~'; };
    if (token.size() < min_token_length || token.size() > max_token_length ||
        !std::ranges::all_of(token, is_visible)) {
        throw InputError{fmt::format("the token in '{}' must be one word of {} to {} ASCII "
                                     "characters",
                                     path, min_token_length, max_token_length),
                         "make one with 'head -c 24 /dev/urandom | base64'"};
    }

    if (struct stat status{}; stat(path.c_str(), &status) == 0 && (status.st_mode & S_IROTH) != 0) {
        log::warning(fmt::format("every user can read the token in '{}'; chmod o-r it", path));
    }
    return token;
}

/// The time taken does not depend on how much of the guess is right.
bool constant_time_equal(std::string_view guess, std::string_view secret) {
    std::size_t difference = guess.size() ^ secret.size();
    for (std::size_t index = 0; index < guess.size(); ++index) {
        difference |= static_cast<unsigned char>(guess[index] ^ secret[index % secret.size()]);
    }
    return difference == 0;
}

std::string_view without_port(std::string_view host) {
    return host.starts_with('[') ? host.substr(1, host.find(']') - 1)
                                 : host.substr(0, host.find(':'));
}

} // namespace

Access::Access(const Options& options)
    : token_{options.token_file.empty() ? "" : read_token(options.token_file)} {
    for (const auto& name : options.host_names) {
        host_names_.emplace_back(without_port(name));
    }
    host_names_.emplace_back("localhost");
    if (std::array<char, 256> own{}; gethostname(own.data(), own.size() - 1) == 0) {
        host_names_.emplace_back(own.data());
    }
}

void Access::check_site(const Request& request) const {
    const auto name = without_port(request.host);
    const auto is_it = [&](const std::string& known) { return same_name(known, name); };
    if (!io::parse_ip_address(name) && std::ranges::none_of(host_names_, is_it)) {
        throw HttpError{Code::forbidden,
                        fmt::format("the monitor does not answer to the name '{}'; use its IP "
                                    "address, or add the name with --web-host",
                                    name)};
    }

    const auto& origin = request.origin;
    if (origin && !same_name(*origin, "http://" + request.host) &&
        !same_name(*origin, "https://" + request.host)) {
        throw HttpError{Code::forbidden, "pages of other sites may not use the monitor"};
    }
}

void Access::check_token(const Request& request) const {
    if (!is_writable()) {
        throw HttpError{
            Code::forbidden,
            "the monitor is read-only; start takt with --web-token-file to allow changes"};
    }

    constexpr std::string_view scheme = "Bearer ";
    const std::string_view given = request.authorization;
    if (!same_name(given.substr(0, scheme.size()), scheme)) {
        throw HttpError{Code::unauthorized, "a change needs the token"};
    }
    if (!constant_time_equal(given.substr(scheme.size()), token_)) {
        throw HttpError{Code::unauthorized, "that is not the token"};
    }
}

} // namespace takt::web
