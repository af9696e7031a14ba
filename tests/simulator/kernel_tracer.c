/* The kernel model's lines, in the forms that the tracer of FreeRTOS-BTF-Trace gives them. */
#include <inttypes.h>
#include <stdarg.h>

#include "simulator/kernel_state.h"

enum { LINE_TIME = 4 };

/* The source is always the core, so no line says which task made a call. */
PRINTF_LIKE(2, 3) static void line(Kernel *kernel, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(kernel->trace, "%" PRId64 ",Core_0,0,", kernel->now);
    vfprintf(kernel->trace, format, arguments);
    va_end(arguments);
    fputc('\n', kernel->trace);
    kernel->now += LINE_TIME;
}

void tracer_header(Kernel *kernel)
{
    fputs("#version 2.2.0\n#creator FreeRTOS trace logger\n#timeScale us\n", kernel->trace);
    line(kernel, "C,Core_0,0,set_frequency,20000000");
}

void tracer_tick(Kernel *kernel)
{
    line(kernel, "STI,TICK,0,trigger,%" PRId64, kernel->tick);
}

void tracer_switch(Kernel *kernel, const Task *task, const char *event)
{
    line(kernel, "T,[0/%04d]%s,0,%s,", task->id, task->program->name, event);
}

void tracer_creation(Kernel *kernel, const Task *task)
{
    line(kernel, "T,[0/%04d]%s,0,preempt,create pri:%d", task->id, task->program->name,
         task->priority);
}

void tracer_task(Kernel *kernel, const Task *task, const char *event)
{
    line(kernel, "STI,task,0,trigger,%s %s[%d]", event, task->program->name, task->id);
}

void tracer_priority(Kernel *kernel, const Task *task, const char *event)
{
    line(kernel, "STI,task,0,trigger,%s %s[%d] pri:%d", event, task->program->name, task->id,
         task->priority);
}

void tracer_object(Kernel *kernel, const Object *object, CallKind call)
{
    const ObjectKind kind = object->model->kind;
    if (kind == OBJECT_NOTIFICATION)
        return;
    const bool is_queue = kind == OBJECT_QUEUE;
    const char *type = is_queue ? "queue" : kind == OBJECT_MUTEX ? "mutex" : "sem";
    const char *event = call == CALL_CREATE   ? "create"
                        : call == CALL_DELETE ? "delete"
                        : call == CALL_TAKE   ? (is_queue ? "recv" : "take")
                                              : (is_queue ? "send" : "give");
    line(kernel, "STI,%s,0,trigger,%s 0x%08" PRIx32, type, event, object->address);
}
