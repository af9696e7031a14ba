#include "view/rule_book.h"

#include <string.h>

#include "query/rules/rule_syntax.h"

static void parse(Rules *rules, const char *line)
{
    Buffer error = {0};
    rule_syntax_line(&(RuleReader){.rules = rules, .origin = ORIGIN_VIEWER, .error = &error},
                     span_of(line));
    buffer_free(&error);
}

void rule_book_compose(RuleBook *book)
{
    rules_free(&book->rules);
    for (size_t i = 0; i < book->remembered; i++)
        parse(&book->rules, book->lines.items[i]);
    if (book->given != NULL)
        rules_append(&book->rules, book->given);
    for (size_t i = book->remembered; i < book->lines.count; i++)
        parse(&book->rules, book->lines.items[i]);
}

void rule_book_free(RuleBook *book)
{
    for (size_t i = 0; i < book->lines.count; i++)
        memory_free(book->lines.items[i]);
    VECTOR_FREE(&book->lines);
    rules_free(&book->rules);
}

static void remove_line(RuleBook *book, size_t index)
{
    char **line = &book->lines.items[index];
    memory_free(*line);
    memmove(line, line + 1, (--book->lines.count - index) * sizeof *line);
    book->remembered -= index < book->remembered;
}

void rule_book_add(RuleBook *book, const char *line, bool is_remembered)
{
    for (size_t i = book->lines.count; i-- > 0;)
        if (strcmp(book->lines.items[i], line) == 0)
            remove_line(book, i);
    VECTOR_PUSH(&book->lines, memory_copy_string(line));
    book->remembered = is_remembered ? book->lines.count : book->remembered;
}

static bool is_meant(const char *line, const char *name, bool is_chain)
{
    Rules rules = {0};
    parse(&rules, line);
    const Requirement *requirement = rules.requirements.count > 0 ? rules.requirements.items : NULL;
    const bool is_it =
        strcmp(line, name) == 0 || rules_find_chain(&rules, name) != SIZE_MAX ||
        (requirement != NULL && (strcmp(requirement->text, name) == 0 ||
                                 (is_chain && strcmp(requirement->pattern, name) == 0)));
    rules_free(&rules);
    return is_it;
}

size_t rule_book_forget(RuleBook *book, const char *name)
{
    const size_t before = book->lines.count;
    const size_t chain = rules_find_chain(&book->rules, name);
    const bool is_own_chain =
        chain != SIZE_MAX && book->rules.chains.items[chain].origin == ORIGIN_VIEWER;
    for (size_t i = before; i-- > 0;)
        if (is_meant(book->lines.items[i], name, is_own_chain))
            remove_line(book, i);
    return before - book->lines.count;
}

size_t rule_book_write(const RuleBook *book, Buffer *text)
{
    const Rules *rules = &book->rules;
    Buffer line = {0};
    size_t count = 0;
    for (size_t i = 0; i < rules->chains.count; i++) {
        if (rules->chains.items[i].origin == ORIGIN_MODEL)
            continue;
        buffer_truncate(&line, 0);
        rule_syntax_write_chain(&rules->chains.items[i], &line);
        rule_syntax_add_to_file(buffer_text(&line), text);
        count++;
    }
    for (size_t i = 0; i < rules->requirements.count; i++) {
        if (rules->requirements.items[i].origin == ORIGIN_MODEL)
            continue;
        buffer_truncate(&line, 0);
        rule_syntax_write_requirement(&rules->requirements.items[i], &line);
        rule_syntax_add_to_file(buffer_text(&line), text);
        count++;
    }
    buffer_free(&line);
    return count;
}
