#include "index/entity.h"

#include <inttypes.h>

#include "btf/vocabulary.h"

#define PROCESS_STATES                                                                             \
    {                                                                                              \
        [STATE_ACTIVE] = "active", [STATE_RUNNING] = "running", [STATE_READY] = "ready",           \
        [STATE_WAITING] = "waiting", [STATE_POLLING] = "polling", [STATE_PARKING] = "parking"      \
    }
#define RUNNABLE_STATES                                                                            \
    {                                                                                              \
        [STATE_RUNNING] = "running", [STATE_SUSPENDED] = "suspended"                               \
    }

const KindInfo ENTITY_KINDS[KIND_COUNT] = {
    [KIND_CORE] = {"core",
                   KEY_SINGLE,
                   {[STATE_BUSY] = "busy", [STATE_OVERLAP] = "overlap", [STATE_IDLE] = "idle"}},
    [KIND_ISR] = {"ISR", KEY_INSTANCE, PROCESS_STATES},
    [KIND_TASK] = {"task", KEY_INSTANCE, PROCESS_STATES},
    [KIND_RUNNABLE] = {"runnable", KEY_PEER_AND_INSTANCE, RUNNABLE_STATES},
    [KIND_CALL] = {"runnable", KEY_PEER_AND_INSTANCE, RUNNABLE_STATES},
    [KIND_SEMAPHORE] = {"semaphore",
                        KEY_SINGLE,
                        {[STATE_FREE] = "free",
                         [STATE_USED] = "used",
                         [STATE_FULL] = "full",
                         [STATE_OVERFULL] = "overfull"}},
    [KIND_QUEUE] = {"queue", KEY_SINGLE, {[STATE_FREE] = "empty", [STATE_USED] = "used"}},
    [KIND_OS_EVENT] = {"OS event",
                       KEY_SINGLE,
                       {[STATE_HOLDING] = "set", [STATE_WAITING] = "awaited"}},
    [KIND_INTERVAL] = {"user interval", KEY_PEER_AND_INSTANCE, {[STATE_RUNNING] = "open"}},
    [KIND_SIGNAL] = {"signal", KEY_SINGLE, {[STATE_VALUE] = "value"}},
    [KIND_STIMULUS] = {.noun = "stimulus"},
    [KIND_SCHEDULER] = {.noun = "scheduler"},
    [KIND_MEMORY] = {.noun = "memory"},
    [KIND_SYSTEM] = {.noun = "system"},
    [KIND_ECU] = {.noun = "ECU"},
    [KIND_PROCESSOR] = {.noun = "processor"},
    [KIND_OTHER] = {.noun = "entity"},
};

EntityKind entity_kind_of_type(TypeId type)
{
    static const EntityKind KINDS[TYPE_KNOWN_COUNT] = {
        [TYPE_NONE] = KIND_OTHER,
        [TYPE_TASK] = KIND_TASK,
        [TYPE_ISR] = KIND_ISR,
        [TYPE_RUNNABLE] = KIND_RUNNABLE,
        [TYPE_INSTRUCTION_BLOCK] = KIND_RUNNABLE,
        [TYPE_STIMULUS] = KIND_STIMULUS,
        [TYPE_ECU] = KIND_ECU,
        [TYPE_PROCESSOR] = KIND_PROCESSOR,
        [TYPE_CORE] = KIND_CORE,
        [TYPE_MEMORY] = KIND_MEMORY,
        [TYPE_SCHEDULER] = KIND_SCHEDULER,
        [TYPE_SIGNAL] = KIND_SIGNAL,
        [TYPE_SEMAPHORE] = KIND_SEMAPHORE,
        [TYPE_OS_EVENT] = KIND_OS_EVENT,
        [TYPE_SIMULATION] = KIND_SYSTEM,
        [TYPE_SYSTEM] = KIND_SYSTEM,
    };
    return type < TYPE_KNOWN_COUNT ? KINDS[type] : KIND_OTHER;
}

const char *entity_state_name(const Entity *entity, State state)
{

    if (entity->is_signalling && state == STATE_USED)
        return "given";
    return ENTITY_KINDS[entity->kind].state_names[state];
}

/* Stand-ins lie from here up to half of it. Their low bits are the written number plus one. */
static const int64_t FIRST_STAND_IN = INT64_MIN / 2;
enum { WRITTEN_BITS = 20, WRITTEN_MASK = (1 << WRITTEN_BITS) - 1, SERIAL_BITS = 40 };

int64_t entity_stand_in(int64_t written, uint64_t serial)
{
    const int64_t place = serial % (INT64_C(1) << SERIAL_BITS) << WRITTEN_BITS;
    return FIRST_STAND_IN + place + (written >= 0 && written < WRITTEN_MASK ? written + 1 : 0);
}

int64_t entity_written_instance(int64_t instance)
{
    const bool is_stand_in = instance >= FIRST_STAND_IN && instance < FIRST_STAND_IN / 2;
    return is_stand_in ? ((instance - FIRST_STAND_IN) & WRITTEN_MASK) - 1 : instance;
}

ShortText entity_instance_suffix(int64_t instance)
{
    instance = entity_written_instance(instance);
    return instance == INSTANCE_NONE ? (ShortText){""} : text_short(" #%" PRId64, instance);
}
