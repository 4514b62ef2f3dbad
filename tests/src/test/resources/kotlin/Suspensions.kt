package suspensions

import kotlin.coroutines.Continuation
import kotlin.coroutines.suspendCoroutine

class Across(var x: Int)

class Before(var x: Int)

class After(var x: Int)

class Held(var x: Int)

class Holder(val held: Held)

var parked: Continuation<Unit>? = null

suspend fun park() = suspendCoroutine { parked = it }

suspend fun function(): Int {
  val across = Across(1)
  val before = Before(2)
  val holder = Holder(Held(3))
  val sum = before.x
  park()
  val after = After(4)
  return sum + across.x + after.x + holder.held.x
}

fun generator() = sequence {
  val across = Across(1)
  val before = Before(2)
  yield(before.x)
  yield(across.x)
}
