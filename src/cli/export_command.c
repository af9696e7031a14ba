/* `export`: a range for other programs. Pictures and pages are left to the viewer. */
#include "cli/subcommands.h"
#include "export/export.h"

ExportFormat export_command_format(const Arguments *arguments)
{
    const char *name = arguments->values[FLAG_FORMAT];
    const char *output = arguments->values[FLAG_OUTPUT];
    return name != NULL ? export_format_named(span_of(name))
                        : export_format_of_path(output != NULL ? output : "");
}

ExitStatus export_run(const Arguments *arguments)
{
    const char *const *values = arguments->values;
    const bool names_a_screen =
        values[FLAG_KEYS] != NULL || values[FLAG_SIZE] != NULL || values[FLAG_THEME] != NULL;
    const char *output = values[FLAG_OUTPUT] != NULL ? values[FLAG_OUTPUT] : "-";
    const ExportFormat format = export_command_format(arguments);
    LoadedTrace loaded;
    if (format == EXPORT_FORMAT_COUNT)
        return subcommands_complain("export needs --format html, svg, perfetto, btf or jobs, or -o "
                                    "with a name that ends in .html, .svg, .json, .btf or .csv");
    if (format == EXPORT_HTML || format == EXPORT_SVG)
        return view_render(arguments);
    if (names_a_screen)
        return subcommands_complain("--keys, --size and --theme apply only to html and svg");

    if (!subcommands_load(arguments, arguments->traces[0], LOAD_MISSES | LOAD_SORTING_PIPE,
                          &loaded))
        return EXIT_TROUBLE;

    const Export export = {.trace = loaded.trace,
                           .misses = loaded.findings.misses,
                           .ruled = loaded.findings.ruled,
                           .format = format,
                           .range = loaded.range};
    Buffer error = {0};
    if (strcmp(output, "-") == 0)
        export_write(&export, stdout);
    else if (!export_write_file(&export, output, &error))
        loaded.status = subcommands_complain("%s", buffer_text(&error));
    buffer_free(&error);
    subcommands_unload(&loaded);
    return loaded.status;
}
