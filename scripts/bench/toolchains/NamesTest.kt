import com.squareup.kotlinpoet.NameAllocator
import org.junit.jupiter.api.Assertions.assertEquals
import org.junit.jupiter.api.Test

class NamesTest {
    @Test
    fun aNameNeverBeginsWithADigit() {
        assertEquals("_1st", NameAllocator().newName("1st"))
    }
}
