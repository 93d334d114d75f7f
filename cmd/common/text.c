#include "common/text.h"

#include "common/paths.h"

/* A byte that is not UTF-8 becomes U+DC00 plus its value, which Python's os.fsencode undoes. */
void put_json_text(FILE *json, const char *before, const char *text)
{
    (void)fprintf(json, "%s\"", before);
    for (size_t valid = 0; *text; text++, valid -= valid > 0) {
        const unsigned byte = (unsigned char)*text;
        valid = valid ? valid : utf8_length(text);
        if (!valid || byte < ' ' || byte == 0x7f)
            (void)fprintf(json, "\\u%04x", valid ? byte : 0xdc00 + byte);
        else
            (void)fprintf(json, "%s%c", byte == '"' || byte == '\\' ? "\\" : "", *text);
    }
    (void)fputc('"', json);
}

void put_field(FILE *table, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        (void)fprintf(table, *c < ' ' || *c == 0x7f || *c == '\\' ? "\\0%03o" : "%c", *c);
}
