#include "io/animation.h"

// The bytes of a file, which the assembler puts into the program.
#define EMBED(name, file)                                                                            \
  asm("# " CLEAVE_VIEWER_HASH "\n.pushsection .rodata\n.local " #name "\n" #name ": .incbin \"" file \
      "\"\n.byte 0\n.popsection");                                                                   \
  extern "C" const char name[]  // NOLINT(bugprone-macro-parentheses, modernize-avoid-c-arrays)

EMBED(cleave_viewer_page, CLEAVE_VIEWER "/page.html");
EMBED(cleave_viewer_script, CLEAVE_VIEWER "/viewer.js");
EMBED(cleave_three, CLEAVE_THREE "/three.min.js");
EMBED(cleave_three_loader, CLEAVE_THREE "/examples/js/loaders/GLTFLoader.js");
EMBED(cleave_three_orbit, CLEAVE_THREE "/examples/js/controls/OrbitControls.js");

namespace cleave::io {
namespace {

void append_base64(std::string& text, std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    std::uint32_t group = 0;
    for (std::size_t k = 0; k < count; ++k) group |= static_cast<unsigned char>(bytes[at + k]) << (16 - 8 * k);
    for (std::size_t k = 0; k < 4; ++k) text.push_back(k <= count ? digits[group >> (18 - 6 * k) & 63] : '=');
  }
}

}  // namespace

std::string write_html(std::string_view glb) {
  std::string page = cleave_viewer_page;
  page.reserve(glb.size() / 3 * 4 + (1 << 20));
  page += R"(<script id="animation" type="application/octet-stream">)";
  append_base64(page, glb);
  page += "</script>\n";
  for (const char* script : {cleave_three, cleave_three_loader, cleave_three_orbit, cleave_viewer_script}) {
    page.append("<script>\n").append(script).append("\n</script>\n");
  }
  page += "</body>\n</html>\n";
  return page;
}

}  // namespace cleave::io
