AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src -I$(srcdir)/tests \
	$(INIH_CFLAGS) $(ZLIB_CFLAGS) $(ISAL_CFLAGS) $(ARCHIVE_CFLAGS) $(EXPAT_CFLAGS) \
	$(TERMKEY_CFLAGS) $(NCURSES_CFLAGS) $(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wold-style-definition -Wwrite-strings -Wcast-qual -Wformat=2 -Wvla \
	-Wundef -Wpointer-arith $(WERROR)
LIBRARY_LIBS = $(INIH_LIBS) $(ZLIB_LIBS) $(ISAL_LIBS) $(ARCHIVE_LIBS) $(CODEC_LIBS) $(EXPAT_LIBS)

## The program. All that knows no terminal is in two libraries, for the tests to link.

bin_PROGRAMS = btftop
btftop_LDADD = libviews.a libbtftop.a $(LIBRARY_LIBS) $(TERMKEY_LIBS) $(NCURSES_LIBS)
btftop_SOURCES = \
	src/term/clipboard.c src/term/clipboard.h \
	src/term/display.c src/term/display.h \
	src/term/environment.c src/term/environment.h \
	src/term/keyboard.c src/term/keyboard.h \
	src/term/signals.c src/term/signals.h \
	src/term/terminal.c src/term/terminal.h \
	src/cli/arguments.c src/cli/arguments.h \
	src/cli/check.c \
	src/cli/diagnose_command.c \
	src/cli/diff.c \
	src/cli/diff_gate.c src/cli/diff_gate.h \
	src/cli/diff_report.h \
	src/cli/diff_text.c src/cli/diff_text.h \
	src/cli/export_command.c \
	src/cli/index_command.c \
	src/cli/info.c \
	src/cli/json.c src/cli/json.h \
	src/cli/main.c \
	src/cli/restart.c src/cli/restart.h \
	src/cli/stats.c \
	src/cli/stats_json.c \
	src/cli/subcommands.c src/cli/subcommands.h \
	src/cli/text_table.c src/cli/text_table.h \
	src/cli/two_runs.c src/cli/two_runs.h \
	src/cli/verdict_output.c src/cli/verdict_output.h \
	src/cli/view.c

noinst_LIBRARIES = libbtftop.a libviews.a
nodist_libbtftop_a_SOURCES = embedded.c version.c
libbtftop_a_SOURCES = \
	src/base/arena.c src/base/arena.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/bytes.h \
	src/base/clean_up.c src/base/clean_up.h \
	src/base/compiler.h \
	src/base/encoding.c src/base/encoding.h \
	src/base/file_io.c src/base/file_io.h \
	src/base/fingerprint.c src/base/fingerprint.h \
	src/base/glob_set.c src/base/glob_set.h \
	src/base/hash.h \
	src/base/heap.c src/base/heap.h \
	src/base/image.c src/base/image.h \
	src/base/image_format.c src/base/image_format.h \
	src/base/image_writer.c src/base/image_writer.h \
	src/base/interner.c src/base/interner.h \
	src/base/invariant.h \
	src/base/map.c src/base/map.h \
	src/base/matcher.c src/base/matcher.h \
	src/base/memory.c src/base/memory.h \
	src/base/output_file.c src/base/output_file.h \
	src/base/paged.c src/base/paged.h \
	src/base/parallel.c src/base/parallel.h \
	src/base/paths.c src/base/paths.h \
	src/base/progress.h \
	src/base/quoting.c src/base/quoting.h \
	src/base/search.h \
	src/base/slots.c src/base/slots.h \
	src/base/span.c src/base/span.h \
	src/base/spelling.c src/base/spelling.h \
	src/base/spill.c src/base/spill.h \
	src/base/text.c src/base/text.h \
	src/base/text_file.c src/base/text_file.h \
	src/base/threads.c src/base/threads.h \
	src/base/times.c src/base/times.h \
	src/base/varint.c src/base/varint.h \
	src/base/vector.c src/base/vector.h \
	src/base/wire.c src/base/wire.h \
	src/ui/colors.c src/ui/colors.h \
	src/ui/embedded.h \
	src/ui/glyphs.c src/ui/glyphs.h \
	src/ui/grid.c src/ui/grid.h \
	src/ui/grid_svg.c src/ui/grid_svg.h \
	src/ui/ini_file.c src/ui/ini_file.h \
	src/ui/keys.c src/ui/keys.h \
	src/ui/pen.c src/ui/pen.h \
	src/ui/plot.c src/ui/plot.h \
	src/ui/prompt.c src/ui/prompt.h \
	src/ui/theme.c src/ui/theme.h \
	src/ui/widgets.c src/ui/widgets.h \
	src/btf/byte_layer.c src/btf/byte_layer.h \
	src/btf/chunk.c src/btf/chunk.h \
	src/btf/codec.c src/btf/codec.h \
	src/btf/decompress.c src/btf/decompress.h \
	src/btf/dialect.c src/btf/dialect.h \
	src/btf/digits.h \
	src/btf/event.h \
	src/btf/fields.c src/btf/fields.h \
	src/btf/gunzip.c \
	src/btf/header_keys.c src/btf/header_keys.h \
	src/btf/limits.h \
	src/btf/line_cache.h \
	src/btf/line_parser.c src/btf/line_parser.h \
	src/btf/mapping.c src/btf/mapping.h \
	src/btf/note.c src/btf/note.h \
	src/btf/packing.c src/btf/packing.h \
	src/btf/recognition.c src/btf/recognition.h \
	src/btf/scan.c src/btf/scan.h \
	src/btf/source.c src/btf/source.h \
	src/btf/stream.c src/btf/stream.h \
	src/btf/symbols.c src/btf/symbols.h \
	src/btf/token_cache.c src/btf/token_cache.h \
	src/btf/tokenizer.c src/btf/tokenizer.h \
	src/btf/unpack.c src/btf/unpack.h \
	src/btf/vocabulary.c src/btf/vocabulary.h \
	src/index/entity.c src/index/entity.h \
	src/index/event_shapes.c src/index/event_shapes.h \
	src/index/event_store.c src/index/event_store.h \
	src/index/findings.c src/index/findings.h \
	src/index/life.h \
	src/index/options.h \
	src/index/ordinals.c src/index/ordinals.h \
	src/index/packer.c src/index/packer.h \
	src/index/trace.c src/index/trace.h \
	src/index/trace_image.c src/index/trace_image.h \
	src/index/track.c src/index/track.h \
	src/index/track_cursor.c src/index/track_cursor.h \
	src/index/unknown_time.c src/index/unknown_time.h \
	src/index/value_ranges.c src/index/value_ranges.h \
	src/machines/actors.c \
	src/machines/builder.c src/machines/builder.h \
	src/machines/cadence.c src/machines/cadence.h \
	src/machines/freertos.c src/machines/freertos.h \
	src/machines/freertos_locks.c \
	src/machines/freertos_objects.c \
	src/machines/freertos_tasks.c \
	src/machines/idle_tasks.c \
	src/machines/instance_pool.c \
	src/machines/instants.c \
	src/machines/job_transition.h \
	src/machines/journal.c src/machines/journal.h \
	src/machines/kernel.h \
	src/machines/kernel_evidence.c \
	src/machines/kernel_jobs.c \
	src/machines/kernel_notes.c \
	src/machines/kernel_tending.c \
	src/machines/kernel_wakes.c \
	src/machines/losses.c \
	src/machines/lost_holds.c \
	src/machines/lost_jobs.c src/machines/lost_jobs.h \
	src/machines/machine.h \
	src/machines/occupancy.c \
	src/machines/process.c \
	src/machines/process_verbs.h \
	src/machines/recording.c src/machines/recording.h \
	src/machines/resource.c \
	src/machines/runnable.c \
	src/machines/signal.c \
	src/machines/simulation.c \
	src/machines/switches.c src/machines/switches.h \
	src/machines/tick_clock.c src/machines/tick_clock.h \
	src/machines/window.c src/machines/window.h \
	src/indexer/clock_wrap.c src/indexer/clock_wrap.h \
	src/indexer/file_watch.c src/indexer/file_watch.h \
	src/indexer/header.c \
	src/indexer/index_lookup.c src/indexer/index_lookup.h \
	src/indexer/index_stamp.c src/indexer/index_stamp.h \
	src/indexer/indexer.c src/indexer/indexer.h \
	src/indexer/intake.c src/indexer/intake.h \
	src/indexer/late_events.c src/indexer/late_events.h \
	src/indexer/odd_lines.c \
	src/indexer/pipeline.c src/indexer/pipeline.h \
	src/indexer/replay.c src/indexer/replay.h \
	src/indexer/sorter.c src/indexer/sorter.h \
	src/query/catalog.c src/query/catalog.h \
	src/query/option_check.c src/query/option_check.h \
	src/query/chains/chain.c src/query/chains/chain.h \
	src/query/chains/chain_figures.c src/query/chains/chain_figures.h \
	src/query/chains/chain_lookup.c src/query/chains/chain_lookup.h \
	src/query/chains/chain_steps.c src/query/chains/chain_steps.h \
	src/query/chains/member_runs.c src/query/chains/member_runs.h \
	src/query/chains/path_parts.c src/query/chains/path_parts.h \
	src/query/chains/path_steps.c src/query/chains/path_steps.h \
	src/query/chains/paths.c src/query/chains/paths.h \
	src/query/chart/axis.c src/query/chart/axis.h \
	src/query/chart/cell.h \
	src/query/chart/cells.c src/query/chart/cells.h \
	src/query/chart/coloring.c src/query/chart/coloring.h \
	src/query/chart/families.c src/query/chart/families.h \
	src/query/chart/family_cells.c src/query/chart/family_cells.h \
	src/query/chart/labels.c src/query/chart/labels.h \
	src/query/chart/occupancy.c src/query/chart/occupancy.h \
	src/query/chart/ruler.c src/query/chart/ruler.h \
	src/query/chart/sheet_making.c src/query/chart/sheet_making.h \
	src/query/chart/sheet_plan.c src/query/chart/sheet_plan.h \
	src/query/chart/sheets.c src/query/chart/sheets.h \
	src/query/comparison/comparison.c src/query/comparison/comparison.h \
	src/query/comparison/counterpart.c src/query/comparison/counterpart.h \
	src/query/comparison/differences.c src/query/comparison/differences.h \
	src/query/comparison/explanation.c src/query/comparison/explanation.h \
	src/query/comparison/lapses.c src/query/comparison/lapses.h \
	src/query/comparison/old_verdicts.c src/query/comparison/old_verdicts.h \
	src/query/comparison/own_times.c src/query/comparison/own_times.h \
	src/query/comparison/rhythm.c src/query/comparison/rhythm.h \
	src/query/diagnosis/background_tasks.c src/query/diagnosis/background_tasks.h \
	src/query/diagnosis/backlogs.c src/query/diagnosis/backlogs.h \
	src/query/diagnosis/diagnose.c src/query/diagnosis/diagnose.h \
	src/query/diagnosis/diagnosis.c src/query/diagnosis/diagnosis.h \
	src/query/diagnosis/examination.c src/query/diagnosis/examination.h \
	src/query/diagnosis/folding.c src/query/diagnosis/folding.h \
	src/query/diagnosis/halts.c src/query/diagnosis/halts.h \
	src/query/diagnosis/inheritances.c src/query/diagnosis/inheritances.h \
	src/query/diagnosis/inversions.c src/query/diagnosis/inversions.h \
	src/query/diagnosis/job_times.c src/query/diagnosis/job_times.h \
	src/query/diagnosis/kernel_faults.c src/query/diagnosis/kernel_faults.h \
	src/query/diagnosis/leaks.c src/query/diagnosis/leaks.h \
	src/query/diagnosis/left_locks.c src/query/diagnosis/left_locks.h \
	src/query/diagnosis/lock_waits.c src/query/diagnosis/lock_waits.h \
	src/query/diagnosis/overloads.c src/query/diagnosis/overloads.h \
	src/query/diagnosis/ranks.c src/query/diagnosis/ranks.h \
	src/query/diagnosis/standstills.c src/query/diagnosis/standstills.h \
	src/query/diagnosis/stored_diagnoses.c src/query/diagnosis/stored_diagnoses.h \
	src/query/diagnosis/tick_faults.c src/query/diagnosis/tick_faults.h \
	src/query/events/change_line.c src/query/events/change_line.h \
	src/query/events/event_actor.c src/query/events/event_actor.h \
	src/query/events/preemption.c src/query/events/preemption.h \
	src/query/events/search.c src/query/events/search.h \
	src/query/events/steps.c src/query/events/steps.h \
	src/query/events/tags.c src/query/events/tags.h \
	src/query/figures/columns.c src/query/figures/columns.h \
	src/query/figures/core_usage.c src/query/figures/core_usage.h \
	src/query/figures/distribution.c src/query/figures/distribution.h \
	src/query/figures/job_samples.c \
	src/query/figures/metric.h \
	src/query/figures/peak_load.c src/query/figures/peak_load.h \
	src/query/figures/periods.c src/query/figures/periods.h \
	src/query/figures/ranking.c src/query/figures/ranking.h \
	src/query/figures/samples.c src/query/figures/samples.h \
	src/query/figures/sampling.h \
	src/query/figures/slice_samples.c \
	src/query/figures/statistics.c src/query/figures/statistics.h \
	src/query/figures/stay_samples.c \
	src/query/figures/summary.c src/query/figures/summary.h \
	src/query/figures/worst.c src/query/figures/worst.h \
	src/query/findings/finding_set.c src/query/findings/finding_set.h \
	src/query/findings/finding_steps.c src/query/findings/finding_steps.h \
	src/query/findings/finding_text.c src/query/findings/finding_text.h \
	src/query/flow/access_events.c src/query/flow/access_events.h \
	src/query/flow/callers.c src/query/flow/callers.h \
	src/query/flow/flow.c src/query/flow/flow.h \
	src/query/flow/handovers.c src/query/flow/handovers.h \
	src/query/flow/object_users.c src/query/flow/object_users.h \
	src/query/flow/routes.c src/query/flow/routes.h \
	src/query/jobs/activation.c src/query/jobs/activation.h \
	src/query/jobs/blame.c src/query/jobs/blame.h \
	src/query/jobs/blame_parts.c src/query/jobs/blame_parts.h \
	src/query/jobs/cause.h \
	src/query/jobs/costs.c src/query/jobs/costs.h \
	src/query/jobs/crowds.c src/query/jobs/crowds.h \
	src/query/jobs/current_job.c src/query/jobs/current_job.h \
	src/query/jobs/deadline_rules.c src/query/jobs/deadline_rules.h \
	src/query/jobs/deadlines.c src/query/jobs/deadlines.h \
	src/query/jobs/holders.c src/query/jobs/holders.h \
	src/query/jobs/intervals.c src/query/jobs/intervals.h \
	src/query/jobs/job.c src/query/jobs/job.h \
	src/query/jobs/job_walk.c src/query/jobs/job_walk.h \
	src/query/jobs/placement.c src/query/jobs/placement.h \
	src/query/jobs/switch_out.c src/query/jobs/switch_out.h \
	src/query/rules/assessment.c src/query/rules/assessment.h \
	src/query/rules/deadline_sheet.c src/query/rules/deadline_sheet.h \
	src/query/rules/model.c src/query/rules/model.h \
	src/query/rules/model_elements.c src/query/rules/model_elements.h \
	src/query/rules/model_file.c src/query/rules/model_file.h \
	src/query/rules/model_items.h \
	src/query/rules/model_limits.c src/query/rules/model_limits.h \
	src/query/rules/rule_matching.c src/query/rules/rule_matching.h \
	src/query/rules/rule_syntax.c src/query/rules/rule_syntax.h \
	src/query/rules/rules.c src/query/rules/rules.h \
	src/query/rules/typed_text.c src/query/rules/typed_text.h \
	src/query/rules/verdicts.c src/query/rules/verdicts.h \
	src/query/rules/violations.c src/query/rules/violations.h \
	src/query/rules/xml_decoding.c src/query/rules/xml_decoding.h

libviews_a_SOURCES = \
	src/report/btf_line.c src/report/btf_line.h \
	src/report/cause_text.c src/report/cause_text.h \
	src/report/diagnosis_text.c src/report/diagnosis_text.h \
	src/report/facts.c src/report/facts.h \
	src/report/html_tables.c src/report/html_tables.h \
	src/report/path_text.c src/report/path_text.h \
	src/report/tables.c src/report/tables.h \
	src/export/btf_prelude.c src/export/btf_prelude.h \
	src/export/btf_range.c \
	src/export/export.c src/export/export.h \
	src/export/index_file.c src/export/index_file.h \
	src/export/job_list.c \
	src/export/perfetto.c \
	src/view/action.c src/view/action.h \
	src/view/background.c src/view/background.h \
	src/view/bookmarks.c src/view/bookmarks.h \
	src/view/cell_memo.c src/view/cell_memo.h \
	src/view/chain_rows.c src/view/chain_rows.h \
	src/view/course_plot.c src/view/course_plot.h \
	src/view/document.c src/view/document.h \
	src/view/frame.c src/view/frame.h \
	src/view/host.h \
	src/view/input.c src/view/input.h \
	src/view/location.h \
	src/view/measure.c src/view/measure.h \
	src/view/navigation.c src/view/navigation.h \
	src/view/pairing.c src/view/pairing.h \
	src/view/report_page.c src/view/report_page.h \
	src/view/row_layout.c src/view/row_layout.h \
	src/view/row_list.c src/view/row_list.h \
	src/view/row_marks.c src/view/row_marks.h \
	src/view/row_members.c src/view/row_members.h \
	src/view/row_units.c src/view/row_units.h \
	src/view/rows.c src/view/rows.h \
	src/view/rule_book.c src/view/rule_book.h \
	src/view/saved_state.c src/view/saved_state.h \
	src/view/scene.c src/view/scene.h \
	src/view/sentences.c src/view/sentences.h \
	src/view/settings.c src/view/settings.h \
	src/view/shell.c src/view/shell.h \
	src/view/snapshot.c src/view/snapshot.h \
	src/view/state_file.c src/view/state_file.h \
	src/view/status_bar.c src/view/status_bar.h \
	src/view/text_page.c src/view/text_page.h \
	src/view/title_bar.c src/view/title_bar.h \
	src/view/view.h \
	src/view/viewer.c src/view/viewer.h \
	src/view/viewport.c src/view/viewport.h \
	src/view/work.c src/view/work.h \
	src/view/actions/bookmarking.c src/view/actions/bookmarking.h \
	src/view/actions/command_line.c src/view/actions/command_line.h \
	src/view/actions/comparing.c src/view/actions/comparing.h \
	src/view/actions/diagnosing.c src/view/actions/diagnosing.h \
	src/view/actions/exporting.c src/view/actions/exporting.h \
	src/view/actions/movement.c src/view/actions/movement.h \
	src/view/actions/preferences.c src/view/actions/preferences.h \
	src/view/actions/program.c src/view/actions/program.h \
	src/view/actions/rule_completion.c src/view/actions/rule_completion.h \
	src/view/actions/ruling.c src/view/actions/ruling.h \
	src/view/actions/searching.c src/view/actions/searching.h \
	src/view/actions/sharing.c src/view/actions/sharing.h \
	src/view/actions/stepping.c src/view/actions/stepping.h \
	src/view/actions/table.c src/view/actions/table.h \
	src/view/actions/worst_job.c src/view/actions/worst_job.h \
	src/view/events/event_list.c src/view/events/event_list.h \
	src/view/events/event_table.c src/view/events/event_table.h \
	src/view/events/events_view.c src/view/events/events_view.h \
	src/view/findings/finding_lines.c src/view/findings/finding_lines.h \
	src/view/findings/findings_view.c src/view/findings/findings_view.h \
	src/view/help/help_view.c src/view/help/help_view.h \
	src/view/info/info_view.c src/view/info/info_view.h \
	src/view/inspector/chain_description.c src/view/inspector/chain_description.h \
	src/view/inspector/core_causes.c src/view/inspector/core_causes.h \
	src/view/inspector/diagnosis_description.c src/view/inspector/diagnosis_description.h \
	src/view/inspector/focus_description.c src/view/inspector/focus_description.h \
	src/view/inspector/inspection.c src/view/inspector/inspection.h \
	src/view/inspector/inspector.c src/view/inspector/inspector.h \
	src/view/inspector/inspector_pane.c src/view/inspector/inspector_pane.h \
	src/view/inspector/job_causes.c src/view/inspector/job_causes.h \
	src/view/inspector/old_job.c src/view/inspector/old_job.h \
	src/view/inspector/row_description.c src/view/inspector/row_description.h \
	src/view/inspector/signal_description.c src/view/inspector/signal_description.h \
	src/view/inspector/sleep_description.c src/view/inspector/sleep_description.h \
	src/view/inspector/summary_description.c src/view/inspector/summary_description.h \
	src/view/statistics/cost_line.c src/view/statistics/cost_line.h \
	src/view/statistics/old_figures.c src/view/statistics/old_figures.h \
	src/view/statistics/plots.c src/view/statistics/plots.h \
	src/view/statistics/sorted_table.c src/view/statistics/sorted_table.h \
	src/view/statistics/statistics_view.c src/view/statistics/statistics_view.h \
	src/view/statistics/table_drawing.c src/view/statistics/table_drawing.h \
	src/view/timeline/axis_lines.c src/view/timeline/axis_lines.h \
	src/view/timeline/bar_overlays.c src/view/timeline/bar_overlays.h \
	src/view/timeline/chain_bars.c src/view/timeline/chain_bars.h \
	src/view/timeline/chart.h \
	src/view/timeline/chart_drawing.c src/view/timeline/chart_drawing.h \
	src/view/timeline/core_bars.c src/view/timeline/core_bars.h \
	src/view/timeline/core_shares.c src/view/timeline/core_shares.h \
	src/view/timeline/family_bars.c src/view/timeline/family_bars.h \
	src/view/timeline/family_loads.c src/view/timeline/family_loads.h \
	src/view/timeline/heat_map.c src/view/timeline/heat_map.h \
	src/view/timeline/layout.c src/view/timeline/layout.h \
	src/view/timeline/load_stack.c src/view/timeline/load_stack.h \
	src/view/timeline/old_rows.c src/view/timeline/old_rows.h \
	src/view/timeline/overview.c src/view/timeline/overview.h \
	src/view/timeline/row_actions.c src/view/timeline/row_actions.h \
	src/view/timeline/span_marks.c src/view/timeline/span_marks.h \
	src/view/timeline/state_bars.c src/view/timeline/state_bars.h \
	src/view/timeline/tall_rows.c src/view/timeline/tall_rows.h \
	src/view/timeline/timeline_mouse.c src/view/timeline/timeline_mouse.h \
	src/view/timeline/timeline_view.c src/view/timeline/timeline_view.h \
	src/view/timeline/value_bars.c src/view/timeline/value_bars.h

## The first theme is the one that the others build on.
THEMES = themes/dark.ini themes/light.ini themes/colorblind.ini themes/mono.ini
CONFIG = src/view/default-config.ini

embedded.c: src/ui/embed.sh $(THEMES) $(CONFIG)
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) src/ui/embed.sh EMBEDDED_THEMES $(THEMES) && \
		$(SHELL) src/ui/embed.sh EMBEDDED_CONFIG $(CONFIG)) >$@.tmp && mv $@.tmp $@

## An index file holds what this code concluded, so it is of no use to any other. The code that only
## shows or prints a trace has no part in that, and may change without making the files stale.
version.c: $(libbtftop_a_SOURCES) src/export/index_file.c
	$(AM_V_GEN)sum=$$(cd $(srcdir) && for file in $(libbtftop_a_SOURCES) src/export/index_file.c; do \
		case $$file in src/ui/*) ;; *) cat $$file ;; esac; done | cksum) && \
		printf '#include "indexer/index_stamp.h"\nconst uint64_t INDEX_STAMP_VERSION = %sU + (UINT64_C(%s) << 32);\n' \
		$$sum >$@.tmp && mv $@.tmp $@

CLEANFILES = embedded.c version.c

## make static/btftop: the same program, needing no other file. ISA-L has no static library.

EXTRA_PROGRAMS = static/btftop
static_btftop_SOURCES = $(btftop_SOURCES) \
	src/btf/gunzip.c \
	src/static/bundle.h \
	src/static/locale_fallback.c \
	src/static/terminfo_fallback.c
nodist_static_btftop_SOURCES = bundle.c
static_btftop_CPPFLAGS = $(AM_CPPFLAGS) -UHAVE_ISAL
static_btftop_LDFLAGS = -static -s \
	-Wl,--wrap=__open_nocancel,--wrap=setupterm,--wrap=newterm,--wrap=unibi_from_term
static_btftop_DEPENDENCIES = libviews.a libbtftop.a
static_btftop_LDADD = libviews.a libbtftop.a $(STATIC_LIBS)

BUNDLED_TERMINALS = xterm-256color xterm tmux-256color tmux screen-256color screen \
	putty-256color putty rxvt-unicode-256color linux vt220 vt100

bundle.c: src/static/bundle.sh Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/src/static/bundle.sh $(BUNDLED_TERMINALS) >$@.tmp && mv $@.tmp $@

CLEANFILES += bundle.c static/btftop$(EXEEXT)

## What is installed beside it.

themesdir = $(pkgdatadir)/themes
samplesdir = $(pkgdatadir)/samples
bashdir = $(datadir)/bash-completion/completions
zshdir = $(datadir)/zsh/site-functions
manualdir = $(docdir)/doc
dist_themes_DATA = $(THEMES)
dist_pkgdata_DATA = $(CONFIG)
dist_samples_DATA = \
	samples/engine-slower.btf \
	samples/engine.amxmi \
	samples/engine.btf \
	samples/freertos.btf \
	samples/lander.btf
dist_bash_DATA = src/cli/completions/btftop
dist_zsh_DATA = src/cli/completions/_btftop
dist_man_MANS = doc/btftop.1
dist_doc_DATA = README.md
dist_manual_DATA = \
	doc/architecture.md \
	doc/configuration.md \
	doc/diagnoses.md \
	doc/freertos.md \
	doc/large-traces.md \
	doc/metrics.md \
	doc/performance.md \
	doc/reading.md \
	doc/requirements.md \
	doc/screen.md \
	doc/walk-through.md \
	doc/screenshot.png

## Tests. They link a libbtftop.a in which every assertion is on.

if CHECKED
CHECKED_LIBRARY = libbtftop.a
else
CHECKED_LIBRARY = libchecked.a
check_LIBRARIES = libchecked.a
libchecked_a_CPPFLAGS = $(AM_CPPFLAGS) -DBTFTOP_CHECKED
libchecked_a_SOURCES = $(libbtftop_a_SOURCES)
nodist_libchecked_a_SOURCES = embedded.c version.c
endif
LDADD = libviews.a $(CHECKED_LIBRARY) $(LIBRARY_LIBS)

SIMULATOR = \
	tests/simulator/faults.c tests/simulator/faults.h \
	tests/simulator/kernel.c tests/simulator/kernel.h \
	tests/simulator/kernel_calls.c \
	tests/simulator/kernel_state.h \
	tests/simulator/kernel_tracer.c \
	tests/simulator/kernel_truth.c \
	tests/simulator/models.c \
	tests/simulator/printer.c tests/simulator/printer.h \
	tests/simulator/simulator.c tests/simulator/simulator.h \
	tests/simulator/steps.h \
	tests/simulator/world.h \
	tests/simulator/writer.c

check_PROGRAMS = tests/simulate
tests_simulate_LDADD = libbtftop.a $(LIBRARY_LIBS)
tests_simulate_SOURCES = tests/simulator/main.c $(SIMULATOR)

FUZZ_TARGET = \
	tests/fuzz/index_files.c tests/fuzz/index_files.h \
	tests/fuzz/target.c tests/fuzz/target.h

check_PROGRAMS += tests/fuzz-replay
tests_fuzz_replay_SOURCES = tests/fuzz/replay.c $(FUZZ_TARGET)

if HAVE_CHECK
check_PROGRAMS += tests/unit-tests
endif
tests_unit_tests_CPPFLAGS = $(AM_CPPFLAGS) -DBTFTOP_CHECKED
## Tests stall these functions, as a network mount or a long job can.
tests_unit_tests_LDFLAGS = -Wl,--wrap=source_compare,--wrap=blame_job
tests_unit_tests_LDADD = $(LDADD) $(CHECK_LIBS)
tests_unit_tests_SOURCES = $(SIMULATOR) \
	tests/unit/background_test.c \
	tests/unit/base_test.c \
	tests/unit/cell_test.c \
	tests/unit/chain_test.c \
	tests/unit/comparison_test.c \
	tests/unit/diagnosis_test.c \
	tests/unit/habit_test.c \
	tests/unit/index_file_test.c \
	tests/unit/list_test.c \
	tests/unit/main.c \
	tests/unit/metric_test.c \
	tests/unit/sameness_test.c \
	tests/unit/support.c tests/unit/support.h \
	tests/unit/text_test.c \
	tests/unit/tokenizer_test.c \
	tests/unit/truth_test.c \
	tests/unit/viewer_support.c tests/unit/viewer_support.h \
	tests/unit/viewer_test.c

## Not Automake's harness, which would hide what was skipped and why.
## The parts are targets of their own, so that make -j runs them side by side.
check-local: check-program check-library check-seeds
.PHONY: check-program check-library check-seeds

check-library: $(check_PROGRAMS)
if HAVE_CHECK
	tests/unit-tests
else
	@echo "Skipped the unit tests: Check was not found (Debian: check)"
endif

check-seeds: tests/fuzz-replay$(EXEEXT)
	tests/fuzz-replay $(srcdir)/samples/*.btf $(srcdir)/tests/fuzz/seeds/*

check-program: btftop$(EXEEXT) tests/simulate$(EXEEXT)
	BTFTOP_BUILD=$(abs_builddir) BTFTOP_LIBARCHIVE=$(with_libarchive) BTFTOP_EXPAT=$(with_expat) \
		BTFTOP_CODECS=$(with_codecs) $(PYTHON) -B $(srcdir)/tests/e2e/run.py $(E2E)

installcheck-local:
	cd / && $(DESTDIR)$(bindir)/btftop $(DESTDIR)$(samplesdir)/engine.btf | grep -q Task_10ms

## Needs CC=clang and -fsanitize=fuzzer-no-link: see doc/architecture.md.
EXTRA_PROGRAMS += tests/fuzzer
tests_fuzzer_SOURCES = $(FUZZ_TARGET)
tests_fuzzer_LDFLAGS = -fsanitize=fuzzer
CLEANFILES += tests/fuzzer$(EXEEXT)

## make bench [TRACE=FILE] [BENCH='--megabytes 200']
bench: btftop$(EXEEXT) tests/simulate$(EXEEXT)
	BTFTOP_BUILD=$(abs_builddir) $(PYTHON) -B $(srcdir)/tests/bench/bench.py $(BENCH) $(TRACE)

samples: tests/simulate$(EXEEXT)
	tests/simulate engine 60ms 4 >$(srcdir)/samples/engine.btf
	tests/simulate engine 40ms 2 115 >$(srcdir)/samples/engine-slower.btf
	tests/simulate freertos 60ms 1 >$(srcdir)/samples/freertos.btf
	tests/simulate lander 140ms 1 >$(srcdir)/samples/lander.btf

.PHONY: bench samples

EXTRA_DIST = \
	bootstrap \
	src/static/bundle.sh \
	src/ui/embed.sh \
	tests/bench/bench.py \
	tests/bench/entity_scaling.py \
	tests/bench/index_files.py \
	tests/bench/interactive.py \
	tests/bench/measuring.py \
	tests/e2e/line_oracle.py \
	tests/e2e/run.py \
	tests/e2e/shapes.py \
	tests/e2e/stored/version-1.state \
	tests/e2e/support.py \
	tests/e2e/terminals.py \
	tests/e2e/test_agreement.py \
	tests/e2e/test_bad_input.py \
	tests/e2e/test_chain_events.py \
	tests/e2e/test_chains.py \
	tests/e2e/test_diagnoses.py \
	tests/e2e/test_diff_gate.py \
	tests/e2e/test_evidence.py \
	tests/e2e/test_forms.py \
	tests/e2e/test_freertos.py \
	tests/e2e/test_gates.py \
	tests/e2e/test_habits.py \
	tests/e2e/test_index.py \
	tests/e2e/test_inference.py \
	tests/e2e/test_losses.py \
	tests/e2e/test_manual.py \
	tests/e2e/test_open_ends.py \
	tests/e2e/test_outputs.py \
	tests/e2e/test_producers.py \
	tests/e2e/test_real_traces.py \
	tests/e2e/test_released.py \
	tests/e2e/test_requirements.py \
	tests/e2e/test_rule_files.py \
	tests/e2e/test_rules.py \
	tests/e2e/test_screens.py \
	tests/e2e/test_shapes.py \
	tests/e2e/test_specification.py \
	tests/e2e/test_static.py \
	tests/e2e/test_terminal.py \
	tests/e2e/test_tmux.py \
	tests/e2e/test_two_runs.py \
	tests/fuzz/btf.dict \
	tests/fuzz/seeds/every-type.btf \
	tests/fuzz/seeds/freertos-objects.btf \
	tests/fuzz/seeds/numeric.btf \
	tests/fuzz/seeds/rules-and-model.btf
